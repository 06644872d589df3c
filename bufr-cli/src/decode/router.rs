//! Gives each message its plan, and keeps count of those that are not read in full.

use std::sync::Arc;

use bufr_runtime::Descriptor;
use bufr_templates::{Match, Template};

use super::batch::Batch;
use super::leading;
use super::piece::Piece;
use super::plan::Plan;
use super::request::Request;
use super::selection::{self, Selection, Unsuited};
use super::tally::{Line, Tally};
use crate::input::{Found, InputArgs};
use crate::report::{self, Usage, counted};

pub struct Router<'a> {
    request: &'a Request,
    input: &'a InputArgs,
    /// One for each template that has been met.
    routes: Vec<Route>,
    /// A table holds the template that comes first.
    table_of: Option<&'static Template>,
    /// Whether that table went without its columns for leading values, unasked.
    lacks_leading_columns: bool,
    accepted: u64,
    other_templates: Tally,
    unread_leading: Tally,
    unread_tails: Tally,
}

struct Route {
    template: &'static Template,
    selection: Result<Selection, Unsuited>,
    /// One for each list of leading descriptors that has been met.
    plans: Vec<(Vec<Descriptor>, Arc<Plan>)>,
    /// How many of its messages were not decoded.
    left_out: u64,
}

impl<'a> Router<'a> {
    pub fn new(request: &'a Request, input: &'a InputArgs) -> Result<Self, Usage> {
        selection::check_usage(request)?;
        Ok(Self {
            request,
            input,
            routes: Vec::new(),
            table_of: None,
            lacks_leading_columns: false,
            accepted: 0,
            other_templates: Tally::default(),
            unread_leading: Tally::default(),
            unread_tails: Tally::default(),
        })
    }

    pub fn route(&mut self, found: Found<'_>, batch: &mut Batch) {
        let plan = match bufr_templates::identify(&found.message) {
            Ok(Some(identified)) => self.plan(&identified, batch),
            Ok(None) => return self.other_templates.add(found.message.descriptors()),
            Err(misfit) => Err(anyhow::anyhow!("{misfit}, or use `bufr dump`")),
        };
        match plan {
            Ok(Some(plan)) => batch.add_message(found, plan),
            Ok(None) => {}
            Err(error) => batch.add_piece(Piece::Failure(error.context(found.place))),
        }
    }

    /// `None` if the message is left out. The first plan of a table also starts that in `batch`.
    fn plan(
        &mut self,
        identified: &Match<'_>,
        batch: &mut Batch,
    ) -> anyhow::Result<Option<Arc<Plan>>> {
        let template = identified.template();
        let fit = identified.fit();
        let has_leading = fit.leading().len() > 0;
        let index = self.route_index(template);
        let route = &mut self.routes[index];
        let selection = match &mut route.selection {
            Ok(selection) if self.table_of.is_none_or(|first| first == template) => selection,
            _ => {
                route.left_out += 1;
                return Ok(None);
            }
        };
        if let (Selection::Table(block), None) = (&mut *selection, self.table_of) {
            let is_asked_for = self.request.leading || !self.request.fields.is_empty();
            if !(is_asked_for || has_leading || leading::is_in_files(template, &self.input.files)) {
                block.columns.retain(|column| !column.is_leading());
                self.lacks_leading_columns = true;
            }
        }
        let known =
            route.plans.iter().find(|(leading, _)| fit.leading().eq(leading.iter().copied()));
        let plan = match known {
            Some((_, plan)) => plan.clone(),
            None => {
                let plan = Arc::new(Plan::new(
                    identified,
                    selection,
                    self.request,
                    self.input.max_values,
                )?);
                route.plans.push((fit.leading().collect(), plan.clone()));
                plan
            }
        };
        if let (Selection::Table(block), None) = (&*selection, self.table_of) {
            self.table_of = Some(template);
            batch.add_piece(Piece::StartTable(block.clone()));
        }
        if has_leading && self.lacks_leading_columns {
            self.unread_leading.add(fit.leading());
        }
        if fit.tail().len() > 0 {
            self.unread_tails.add(fit.tail());
        }
        self.accepted += 1;
        Ok(Some(plan))
    }

    fn route_index(&mut self, template: &'static Template) -> usize {
        self.routes.iter().position(|route| route.template == template).unwrap_or_else(|| {
            let selection = selection::select(template, self.request);
            self.routes.push(Route { template, selection, plans: Vec::new(), left_out: 0 });
            self.routes.len() - 1
        })
    }

    /// Tells what was left out. `subsets` is how many passed the filter.
    pub fn report(&self, subsets: u64) {
        for Line { descriptors, messages } in self.other_templates.lines() {
            report::note(format_args!("skipped {messages} of another template: {descriptors}"));
        }
        self.routes
            .iter()
            .filter(|route| route.left_out > 0)
            .for_each(|route| self.report_left_out(route));
        for Line { descriptors, messages } in self.unread_leading.lines() {
            report::warning(format_args!(
                "in {messages}, the values of {descriptors} before the template have no column; --leading adds them"
            ));
        }
        for Line { descriptors, messages } in self.unread_tails.lines() {
            report::warning(format_args!(
                "in {messages}, the values of {descriptors} after the template were not read; `bufr dump` reads them"
            ));
        }
        if self.accepted > 0 {
            if subsets == 0 && self.request.filter.is_set() {
                let messages = counted(self.accepted, "message");
                report::note(format_args!("no subset of {messages} passes the filters"));
            }
        } else if !self.routes.is_empty() {
            report::failure("no message was decoded");
        } else if self.other_templates.total() > 0 {
            report::failure("no message was decoded; `bufr dump` reads any message");
        }
    }

    fn report_left_out(&self, route: &Route) {
        let messages = counted(route.left_out, "message");
        match &route.selection {
            Err(unsuited) => report::note(format_args!("skipped {messages}: {unsuited}")),
            Ok(_) => report::failure(format_args!(
                "left out {messages} of {}, because a table holds one template and {} came first; choose one with --template",
                route.template.name(),
                self.table_of.map_or("another", Template::name)
            )),
        }
    }
}
