//! Panels of spectra, as log₁₀|λ| against the eigenvalue's place.

use itertools::Itertools;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::figure::{
    Area, Body, Drawn, Figure, INK, LINE, Mark, PALETTE, bold, font, mesh, whole_label, within,
};
use crate::{Eigenvalues, Result};

const CHART_HEIGHT: u32 = 300;
/// Up to this many eigenvalues each get a dot.
const DOTTED: usize = 40;
/// The dash and the gap of each series after the first, which is solid.
const DASHES: [(u32, u32); 3] = [(9, 4), (2, 4), (16, 5)];

pub struct Panel {
    pub title: String,
    pub series: Vec<(String, Eigenvalues)>,
}

pub struct Spectra {
    pub panels: Vec<Panel>,
    /// The label of the vertical axes.
    pub axis: &'static str,
}

/// How an eigenvalue is shown.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Positive,
    Negative,
    Noise,
    Zero,
}

/// From the largest eigenvalue down: its place, its kind and log₁₀ of its size or of the floor.
fn classified(spectrum: &Eigenvalues) -> impl Iterator<Item = (f64, Kind, f64)> {
    (1..).zip(spectrum.eigenvalues.iter().enumerate().rev()).map(|(place, (index, &value))| {
        let kind = match value {
            _ if index < spectrum.exact_zeros() => Kind::Zero,
            _ if value.abs() < spectrum.noise_floor => Kind::Noise,
            _ if value < 0.0 => Kind::Negative,
            _ => Kind::Positive,
        };
        (f64::from(place), kind, value.abs().max(spectrum.noise_floor).log10())
    })
}

fn stroke(area: &Area, path: Vec<(i32, i32)>, series: usize) -> Drawn {
    let style = PALETTE[series].stroke_width(2);
    match series.checked_sub(1).map(|index| DASHES[index]) {
        Some((dash, gap)) => area.draw(&DashedPathElement::new(path, dash, gap, style))?,
        None => area.draw(&PathElement::new(path, style))?,
    }
    Ok(())
}

impl Spectra {
    fn panel_height(&self) -> u32 {
        CHART_HEIGHT
            + 24
            + LINE * self.panels.iter().map(|panel| panel.series.len() as u32).max().unwrap_or(0)
    }

    fn rows(&self) -> usize {
        self.panels.len().div_ceil(2)
    }

    fn values(&self) -> impl Iterator<Item = (f64, Kind, f64)> {
        self.panels
            .iter()
            .flat_map(|panel| &panel.series)
            .flat_map(|(_, spectrum)| classified(spectrum))
    }

    fn draw_panel(&self, area: &Area, panel: &Panel) -> Drawn {
        // All panels share one vertical scale. Exact zeros get lanes of their own under it.
        let logs = self.values().filter(|(_, kind, _)| *kind != Kind::Zero).map(|(.., log)| log);
        let (least, most) = logs.minmax().into_option().unwrap_or((0.0, 0.0));
        let bottom = (least - 0.1).floor();
        let top = most.ceil() + (most - bottom) / 16.0;
        let has_zeros = self.values().any(|(_, kind, _)| kind == Kind::Zero);
        let lane = if has_zeros { (top - bottom) / 22.0 } else { 0.0 };
        let lowest = bottom - lane * (panel.series.len() as f64 + 1.0);
        let longest =
            panel.series.iter().map(|(_, spectrum)| spectrum.eigenvalues.len()).max().unwrap_or(1)
                as f64;

        area.draw_text(&panel.title, &bold(17), (62, 4))?;
        let mut chart = ChartBuilder::on(&area.split_vertically(CHART_HEIGHT).0)
            .margin_top(28)
            .margin_right(16)
            .x_label_area_size(44)
            .y_label_area_size(62)
            .build_cartesian_2d(0.0..longest * 1.02 + 0.5, lowest..top)?;
        let above_lanes = |y: &f64| if *y < bottom - 1e-6 { String::new() } else { whole_label(y) };
        let mut mesh = mesh(&mut chart, "eigenvalue, from the largest down", self.axis);
        mesh.x_labels(8).x_label_formatter(&whole_label);
        mesh.y_labels(8).y_label_formatter(&above_lanes).draw()?;
        let pixel = |x, y| within(area, chart.backend_coord(&(x, y)));
        if lane > 0.0 {
            let (corner, far) = (pixel(0.0, bottom), pixel(longest * 1.02 + 0.5, lowest));
            area.draw(&Rectangle::new(
                [(corner.0 + 1, corner.1), far],
                RGBColor(240, 240, 236).filled(),
            ))?;
            area.draw_text("λ = 0", &font(14), (corner.0 - 38, (corner.1 + far.1) / 2 - 2))?;
        }

        for (series, (label, spectrum)) in panel.series.iter().enumerate() {
            let size = spectrum.eigenvalues.len();
            let positive = classified(spectrum).filter(|(_, kind, _)| *kind == Kind::Positive);
            stroke(area, positive.map(|(x, _, y)| pixel(x, y)).dedup().collect(), series)?;
            for (x, kind, y) in classified(spectrum) {
                let (mark, y) = match kind {
                    Kind::Positive if size > DOTTED => continue,
                    Kind::Positive => (Mark::Dot, y),
                    Kind::Negative => (Mark::Triangle, y),
                    Kind::Noise => (Mark::Cross, y),
                    Kind::Zero => (Mark::Square, bottom - lane * (series as f64 + 1.0)),
                };
                mark.draw(area, pixel(x, y), PALETTE[series])?;
            }
            let y = (CHART_HEIGHT + 14 + LINE * series as u32) as i32;
            let rank = spectrum.rank().map(|rank| format!("rank {rank} of {size}"));
            let verdict = rank.unwrap_or(format!("{}, size {size}", spectrum.verdict_name()));
            stroke(area, vec![(62, y + 6), (102, y + 6)], series)?;
            area.draw_text(&format!("{label}: {verdict}"), &font(16), (110, y))?;
        }
        Ok(())
    }
}

impl Body for Spectra {
    fn height(&self) -> u32 {
        self.rows() as u32 * self.panel_height() + LINE + 8
    }

    fn draw(&self, area: &Area) -> Drawn {
        let (panels, key) = area.split_vertically(self.rows() as u32 * self.panel_height());
        let cells = panels.split_evenly((self.rows(), self.panels.len().min(2)));
        cells
            .iter()
            .zip(&self.panels)
            .try_for_each(|(cell, panel)| self.draw_panel(cell, panel))?;
        let marks = [
            (Kind::Zero, Mark::Square, "exactly 0, by the certified rank"),
            (Kind::Negative, Mark::Triangle, "negative, drawn at its size"),
            (Kind::Noise, Mark::Cross, "under the noise floor, drawn at it"),
        ];
        let used = marks
            .into_iter()
            .filter(|(kind, ..)| self.values().any(|(_, other, _)| other == *kind));
        (0..).zip(used).try_for_each(|(slot, (_, mark, meaning))| {
            mark.explain(&key, (62 + 260 * slot, 2), INK, meaning)
        })
    }
}

impl Eigenvalues {
    /// A plot, as SVG with a legend and a caption.
    pub fn plot(&self, title: &str) -> Result<String> {
        let scaled = format!(" of the matrix scaled by 2^{}", -self.scale);
        let scaled = if self.scale == 0 { "" } else { &scaled };
        let caption = format!(
            "Eigenvalues{scaled}, computed in floating point. In exact arithmetic the matrix is {}.",
            self.verdict_name()
        );
        let panel =
            Panel { title: String::new(), series: vec![("eigenvalues".to_owned(), self.clone())] };
        let axis = if self.scale == 0 { "log₁₀ |λ|" } else { "log₁₀ |λ|, scaled" };
        let body = Box::new(Spectra { panels: vec![panel], axis });
        Figure { title: title.to_owned(), caption, body }.svg(true)
    }
}
