//! Drawing a grid as latitude against height.

use std::ops::Range;

use bufr_formats::level3::{Cell, ZonalMeans};
use plotters::prelude::*;

use super::canvas::{Area, FONT, printable};

/// Few enough that the bands of colour read as contours.
const SHADES: usize = 16;
/// Positive values get a logarithmic scale if the largest is this many times the smallest.
const WIDE_RATIO: f64 = 300.0;
/// A logarithmic scale spans at most this many decades.
const MAX_DECADES: f64 = 5.0;
const KEY_HEIGHT: u32 = 70;

pub fn title(means: &ZonalMeans) -> String {
    printable(&format!("{:04}-{:02}: {}", means.year, means.month, means.title))
}

/// Draws the mean, the deviation and the number of profiles side by side.
pub fn draw(means: &ZonalMeans, area: &Area<'_>) -> anyhow::Result<()> {
    let unit = printable(&means.unit);
    let areas = area.split_evenly((1, 3));
    let count = |cell: &Cell| (cell.count > 0).then_some(cell.count.into());
    draw_panel(means, &format!("Mean ({unit})"), |cell| cell.mean, &areas[0])?;
    draw_panel(means, &format!("Standard deviation ({unit})"), |cell| cell.deviation, &areas[1])?;
    draw_panel(means, "Profiles", count, &areas[2])
}

fn draw_panel(
    means: &ZonalMeans,
    name: &str,
    value: fn(&Cell) -> Option<f64>,
    area: &Area<'_>,
) -> anyhow::Result<()> {
    let Some(scale) = ColourScale::new(means.cells.iter().filter_map(value).collect()) else {
        return Ok(area.draw(&Text::new(format!("{name}: no values"), (80, 240), (FONT, 16)))?);
    };
    let (map, key) = area.split_vertically(area.dim_in_pixel().1 - KEY_HEIGHT);
    let latitudes = edges(means.latitudes.clone());
    let heights = edges(means.heights.iter().map(|metres| metres / 1000.0).collect());
    let mut chart = ChartBuilder::on(&map)
        .margin(10)
        .margin_right(30)
        .x_label_area_size(46)
        .y_label_area_size(70)
        .build_cartesian_2d(-90.0..90.0, filled_heights(means, &heights))?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_labels(10)
        .x_label_formatter(&|&degrees| short(degrees))
        .y_label_formatter(&|&kilometres| short(kilometres))
        .x_desc("Latitude (°N)")
        .y_desc(format!("{} (km)", printable(&means.axis)))
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17))
        .draw()?;
    for (band, sides) in latitudes.windows(2).enumerate() {
        let shade = |level| value(&means.cell(level, band)).map(|value| scale.shade(value));
        let shades: Vec<_> = (0..means.heights.len()).map(shade).collect();
        // One rectangle for each run of levels keeps the file small.
        let mut bottom = 0;
        for run in shades.chunk_by(PartialEq::eq) {
            let top = bottom + run.len();
            let corners = [(sides[0], heights[top]), (sides[1], heights[bottom])];
            chart.draw_series(run[0].map(|shade| Rectangle::new(corners, fill(shade))))?;
            bottom = top;
        }
    }
    draw_key(&scale, name, &key)
}

fn draw_key(scale: &ColourScale, name: &str, area: &Area<'_>) -> anyhow::Result<()> {
    let mut chart = ChartBuilder::on(area)
        .margin_left(80)
        .margin_right(30)
        .margin_bottom(10)
        .x_label_area_size(46)
        .build_cartesian_2d(scale.places.clone(), 0.0..1.0)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_labels(6)
        .x_label_formatter(&|&place| scale.label(place))
        .x_desc(name)
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17))
        .draw()?;
    let Range { start, end } = scale.places;
    let edge = |shade: usize| start + (end - start) * shade as f64 / SHADES as f64;
    let swatch = |shade| Rectangle::new([(edge(shade), 1.0), (edge(shade + 1), 0.0)], fill(shade));
    chart.draw_series((0..SHADES).map(swatch))?;
    Ok(())
}

/// The edges of cells that have these middles, of which there is at least one.
fn edges(middles: Vec<f64>) -> Vec<f64> {
    let inner: Vec<f64> = middles.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    let first = middles[0];
    let last = middles[middles.len() - 1];
    let before = inner.first().map_or(first - 0.5, |edge| 2.0 * first - edge);
    let after = inner.last().map_or(last + 0.5, |edge| 2.0 * last - edge);
    [&[before], &inner[..], &[after]].concat()
}

/// From sea level to the highest level with a mean, and 1 km at least. Humidity ends far below the top.
fn filled_heights(means: &ZonalMeans, edges: &[f64]) -> Range<f64> {
    let levels = means.cells.chunks(means.latitudes.len()).zip(edges.windows(2));
    let filled = levels.filter(|(cells, _)| cells.iter().any(|cell| cell.mean.is_some()));
    0.0..filled.map(|(_, edges)| edges[0].max(edges[1])).fold(1.0, f64::max)
}

fn fill(shade: usize) -> ShapeStyle {
    ViridisRGB::get_color(shade as f64 / (SHADES - 1) as f64).filled()
}

/// A number with five significant digits at most.
fn short(number: f64) -> String {
    let rounded: f64 = format!("{number:.4e}").parse().unwrap_or(number);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

struct ColourScale {
    is_logarithmic: bool,
    /// The ends of the scale: values, or their logarithms.
    places: Range<f64>,
}

impl ColourScale {
    fn new(values: Vec<f64>) -> Option<Self> {
        let min = values.iter().copied().reduce(f64::min)?;
        let max = values.iter().copied().fold(min, f64::max);
        let positive = values.iter().copied().filter(|&value| value > 0.0);
        let least_positive = positive.fold(f64::INFINITY, f64::min);
        // Noise leaves a few bending angles below 0. A height that starts near 0 is still linear.
        let small = values.iter().filter(|&&value| value < max / 10.0).count();
        if max > WIDE_RATIO * least_positive && 3 * small > values.len() {
            let top = max.log10();
            let places = least_positive.log10().max(top - MAX_DECADES)..top;
            return Some(Self { is_logarithmic: true, places });
        }
        let margin = if max - min > 1e-3 * max.abs() { 0.0 } else { max.abs().max(1e-9) / 2.0 };
        Some(Self { is_logarithmic: false, places: min - margin..max + margin })
    }

    fn shade(&self, value: f64) -> usize {
        let place = if self.is_logarithmic { value.log10() } else { value };
        let fraction = (place - self.places.start) / (self.places.end - self.places.start);
        // The cast gives the first shade to all that lies below the scale, or has no logarithm.
        ((fraction * SHADES as f64) as usize).min(SHADES - 1)
    }

    /// A logarithmic scale has labels only at whole decades.
    fn label(&self, place: f64) -> String {
        if !self.is_logarithmic {
            short(place)
        } else if (place - place.round()).abs() < 1e-6 {
            short(10f64.powf(place))
        } else {
            String::new()
        }
    }
}
