//! `gram`.

use anyhow::Result;
use positrans_combinatorics::Cost;
use positrans_experiments::write_atomically;
use positrans_kernels::FloatOptions;
use serde_json::json;

use crate::args;
use crate::export::{Format, Values};
use crate::input::Reader;
use crate::output::{Answer, note};

pub fn gram(args: &args::Gram, json: bool, reader: &Reader) -> Result<Answer> {
    let float = args.float || args.log || args.normalize;
    let file =
        args.out.as_ref().map(|path| Format::of(path).map(|format| (path, format))).transpose()?;
    let kernel = args.kernel.build(reader, float)?;
    let points = args.points.build(reader, &kernel, |size| {
        let entries = (size as f64).powi(2);
        Ok(reader.limits.admit(
            &format!("a matrix of {size} points"),
            Cost { steps: 20.0 * entries, bytes: 4.0 * entries },
        )?)
    })?;
    let values = if float {
        let gram = kernel.float_gram(
            &points,
            FloatOptions { log: args.log, normalize: args.normalize },
            reader.limits,
        )?;
        if gram.underflows() > 0 {
            note!(
                "warning: {} values are too small for a double and were written as 0; --log keeps them",
                gram.underflows()
            );
        }
        Values::Float(gram)
    } else {
        Values::Exact(kernel.gram(&points, reader.limits)?)
    };
    let Some((path, format)) = file else {
        return Answer::streamed(|out| {
            values.write(&points, if json { Format::Json } else { Format::Text }, out)
        });
    };
    write_atomically(path, |out| values.write(&points, format, out))?;
    let size = points.len();
    Ok(Answer::new(
        format!("wrote the {size} × {size} matrix to {}", path.display()),
        json!({"size": size, "file": path.to_string_lossy()}),
    ))
}
