//! Drawing rows of panels as SVG.

use std::ops::Range;

use bufr_formats::level3::ZonalMeans;
use bufr_runtime::DateTime;
use jiff::Timestamp;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::canvas::{Area, FONT, printable};
use super::zonal;

const WIDTH: u32 = 1200;
const TITLE_HEIGHT: u32 = 36;
const PANEL_HEIGHT: u32 = 520;
const LEGEND_COLUMNS: usize = 4;
const LEGEND_LINE_HEIGHT: u32 = 20;
/// A line with more points than this is drawn without a dot for each.
const MAX_DOTS: usize = 60;
/// Okabe and Ito's colours, which stay distinct for colour-blind readers, with grey for yellow.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

/// Points (x, y), with `None` where the line breaks.
pub type Line = Vec<Option<(f64, f64)>>;

/// Panels side by side, each with one line for each name.
pub struct Row {
    pub title: &'static str,
    pub names: Vec<String>,
    pub panels: Vec<Panel>,
}

pub struct Panel {
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy)]
pub enum Axis {
    Linear(&'static str),
    Logarithmic(&'static str),
    /// Seconds since 1970.
    Time,
}

/// Each grid gets a row of its own, below the others.
pub fn draw(rows: &[Row], grids: &[ZonalMeans]) -> anyhow::Result<String> {
    let legend_height =
        |row: &Row| LEGEND_LINE_HEIGHT * (1 + row.names.len().div_ceil(LEGEND_COLUMNS) as u32);
    let height = |row: &Row| TITLE_HEIGHT + PANEL_HEIGHT + legend_height(row);
    let grid_height = TITLE_HEIGHT + PANEL_HEIGHT;
    let page_height = rows.iter().map(height).sum::<u32>() + grid_height * grids.len() as u32;
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (WIDTH, page_height)).into_drawing_area();
        page.fill(&WHITE)?;
        let mut rest = page.clone();
        for row in rows {
            let area;
            (area, rest) = rest.split_vertically(height(row));
            area.draw(&Text::new(row.title, (80, 14), (FONT, 22)))?;
            let (panels, legend) =
                area.margin(TITLE_HEIGHT, 0, 0, 0).split_vertically(PANEL_HEIGHT);
            for (panel, area) in row.panels.iter().zip(panels.split_evenly((1, row.panels.len()))) {
                draw_panel(panel, &area)?;
            }
            draw_legend(&row.names, &legend)?;
        }
        for grid in grids {
            let area;
            (area, rest) = rest.split_vertically(grid_height);
            area.draw(&Text::new(zonal::title(grid), (80, 14), (FONT, 22)))?;
            zonal::draw(grid, &area.margin(TITLE_HEIGHT, 0, 0, 0))?;
        }
        page.present()?;
    }
    Ok(svg)
}

fn draw_panel(panel: &Panel, area: &Area<'_>) -> anyhow::Result<()> {
    let place = |point: &Option<(f64, f64)>| {
        point.and_then(|(x, y)| panel.x.place(x).zip(panel.y.place(y)))
    };
    let lines: Vec<Line> =
        panel.lines.iter().map(|line| line.iter().map(place).collect()).collect();
    let points = || lines.iter().flatten().flatten();
    let x = Scale::new(panel.x, points().map(|point| point.0));
    let y = Scale::new(panel.y, points().map(|point| point.1));
    let (Some(x), Some(y)) = (x, y) else {
        return Ok(area.draw(&Text::new(
            format!("{}: no values", panel.x.title()),
            (80, 240),
            (FONT, 16),
        ))?);
    };
    let mut chart = ChartBuilder::on(area)
        .margin(10)
        .margin_right(30)
        .x_label_area_size(46)
        .y_label_area_size(70)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .x_labels(if matches!(panel.x, Axis::Time) { 8 } else { 7 })
        .x_desc(panel.x.title())
        .y_desc(panel.y.title())
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17))
        .bold_line_style(BLACK.mix(0.12))
        .light_line_style(TRANSPARENT)
        .draw()?;
    for (line, colour) in lines.iter().zip(COLOURS.iter().cycle()) {
        for run in line.split(Option::is_none).filter(|run| !run.is_empty()) {
            let dot_size = if line.len() <= MAX_DOTS || run.len() == 1 { 3 } else { 0 };
            let style = colour.filled().stroke_width(2);
            chart.draw_series(
                LineSeries::new(run.iter().flatten().copied(), style).point_size(dot_size),
            )?;
        }
    }
    Ok(())
}

fn draw_legend(names: &[String], area: &Area<'_>) -> anyhow::Result<()> {
    for (index, (name, colour)) in names.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let x = 40 + 288 * (index % LEGEND_COLUMNS) as i32;
        let y = 12 + (LEGEND_LINE_HEIGHT as usize * (index / LEGEND_COLUMNS)) as i32;
        area.draw(&PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(3)))?;
        area.draw(&Text::new(printable(name), (x + 24, y - 5), (FONT, 14)))?;
    }
    Ok(())
}

impl Axis {
    fn title(self) -> &'static str {
        match self {
            Self::Linear(title) | Self::Logarithmic(title) => title,
            Self::Time => "Time (UTC)",
        }
    }

    /// Where a value lies along the axis, if it can be shown.
    fn place(self, value: f64) -> Option<f64> {
        let place = if matches!(self, Self::Logarithmic(_)) { value.log10() } else { value };
        (place.abs() < 1e12).then_some(place)
    }
}

/// An axis with its range, which puts ticks on whole decades and on round times.
struct Scale {
    axis: Axis,
    places: RangedCoordf64,
}

impl Scale {
    fn new(axis: Axis, places: impl Iterator<Item = f64>) -> Option<Self> {
        let (min, max) = places
            .map(|place| (place, place))
            .reduce(|all, one| (all.0.min(one.0), all.1.max(one.1)))?;
        let least_margin = match axis {
            Axis::Linear(_) => 0.5,
            Axis::Logarithmic(_) => 0.5 - (max - min) / 2.0,
            Axis::Time => 60.0,
        };
        let margin = (0.03 * (max - min)).max(least_margin);
        Some(Self { axis, places: (min - margin..max + margin).into() })
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, limit: (i32, i32)) -> i32 {
        self.places.map(place, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        const ROUND_MINUTES: [f64; 11] =
            [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0];
        let Range { start, end } = self.range();
        let least = (end - start) / hint.max_num_points().max(1) as f64;
        let step = match self.axis {
            _ if hint.weight().allow_light_points() => return Vec::new(),
            Axis::Linear(_) => return self.places.key_points(hint),
            Axis::Logarithmic(_) => least.ceil(),
            Axis::Time => {
                let minutes = ROUND_MINUTES.into_iter().find(|minutes| 60.0 * minutes >= least);
                60.0 * minutes.unwrap_or(1440.0 * (least / 86_400.0).ceil())
            }
        };
        ((start / step).ceil() as i64..=(end / step).floor() as i64)
            .map(|count| count as f64 * step)
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.places.range()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, &place: &f64) -> String {
        match self.axis {
            Axis::Linear(_) => ((place * 1e3).round() / 1e3 + 0.0).to_string(),
            Axis::Logarithmic(_) if place.abs() > 4.0 => format!("1e{place}"),
            Axis::Logarithmic(_) => format!("{:.*}", -place as usize, 10f64.powf(place)),
            Axis::Time => {
                let time =
                    Timestamp::from_second(place as i64).ok().and_then(DateTime::from_timestamp);
                let DateTime { year, month, day, hour, minute, .. } = time.unwrap_or_default();
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}")
            }
        }
    }
}
