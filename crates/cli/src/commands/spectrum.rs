//! `spectrum`.

use anyhow::{Result, ensure};
use itertools::Itertools;
use positrans_certify::Property;
use positrans_experiments::{Spectrum, aligned, write_atomically};

use super::certify::describe;
use crate::args;
use crate::input::{Reader, name_of};
use crate::output::{Answer, note};
use crate::setup::Loaded;

/// A person sees this many eigenvalues at each end.
const AT_EACH_END: usize = 12;

pub fn spectrum(args: &args::Spectrum, reader: &Reader) -> Result<Answer> {
    if let Some(path) = &args.out {
        ensure!(
            path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg")),
            "{}: the name must end in .svg",
            path.display()
        );
    }
    let Loaded { matrix, origin } =
        args.subject.load(reader, |size| Ok(Spectrum::admit(size, reader.limits)?))?;
    let spectrum = Spectrum::of(&matrix, reader.limits)?;
    let size = matrix.size();
    if spectrum.scale != 0 {
        note!(
            "note: the entries are outside the range of doubles, so the eigenvalues are divided by 2^{}",
            spectrum.scale
        );
    }
    let mut answer = describe(&spectrum.verdict, size, Property::Psd);
    let line = |(index, &value): (usize, &f64)| match index {
        _ if index < spectrum.exact_zeros() => ["0".into(), "exactly".into()],
        _ if value.abs() < spectrum.noise_floor => {
            [format!("within ±{:.1e}", spectrum.noise_floor), "under the noise floor".into()]
        }
        _ => [format!("{value:.6e}"), String::new()],
    };
    let mut rows = spectrum
        .eigenvalues
        .iter()
        .enumerate()
        .map(|each| [vec![(each.0 + 1).to_string()], line(each).into()].concat())
        .collect_vec();
    if size > 2 * AT_EACH_END + 1 {
        rows.splice(AT_EACH_END..size - AT_EACH_END, [vec!["…".to_owned()]]);
    }
    let scaled = if spectrum.scale == 0 {
        String::new()
    } else {
        format!(", divided by 2^{}", spectrum.scale)
    };
    answer.text += &format!(
        "\n\neigenvalues, in floating point{scaled}:\n{}",
        aligned(&rows, |column| column == 2)
    );
    answer.json["eigenvalues"] = spectrum.eigenvalues.clone().into();
    answer.json["scale"] = spectrum.scale.into();
    answer.json["noise_floor"] = spectrum.noise_floor.into();
    answer.json["exact_zeros"] = spectrum.exact_zeros().into();
    answer.json["below_noise_floor"] = spectrum.below_noise_floor().into();
    if let Some(path) = &args.out {
        let subject = match (&origin, args.subject.matrix.as_deref()) {
            (Some((kernel, _)), _) => {
                format!("{:.120} on {size} points", kernel.formula.to_string())
            }
            (None, source) => format!("{:.120}", name_of(source.unwrap_or_default())),
        };
        let svg = spectrum.plot(&format!("The spectrum of {subject}"))?;
        write_atomically(path, |out| out.write_all(svg.as_bytes()))?;
        answer.text += &format!("\n\nplot: {}", path.display());
        answer.json["plot"] = path.to_string_lossy().into();
    }
    Ok(answer)
}
