//! The questions, by the names of their commands.

use positrans_ask::{self as ask, Answer, Asker, CertifyOptions, GramOptions, Values, objects};
use positrans_base::meter::tick;
use positrans_combinatorics::{Alternative, Table};
use positrans_explore::{Error, Status};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

use crate::error::raised;
use crate::exact::to_python;
use crate::options::Options;

/// The text of an answer, its JSON, its certificate or plot, and whether the command would exit with 0.
#[pyfunction]
pub fn answer(
    py: Python,
    question: &str,
    given: Bound<PyDict>,
) -> PyResult<(String, String, Option<String>, bool)> {
    let o = Options::new(
        given,
        ["certify", "spectrum", "search", "prove", "check"].contains(&question),
    )?;
    let put = |work: &(dyn Fn(Asker) -> Result<Answer, Error> + Sync)| {
        o.work.run(py, |asker| {
            let Answer { text, json, attachment, status } = work(asker)?;
            Ok((text, json.to_string(), attachment, status == Status::Holds))
        })
    };
    // The arguments are converted while the interpreter's lock is held, and then the work is done without it.
    macro_rules! put {
        ($($name:ident = $value:expr),+; |$asker:ident| $work:expr) => {{
            $(let $name = $value?;)+
            put(&|$asker| $work)
        }};
    }
    match question {
        "count" => put!(m = o.margins(); |asker| objects::count(&m, None, asker.limits)),
        "volume" => {
            put!(m = o.margins(), k = o.array("weights"); |asker| objects::volume(&m, &k, None, asker.limits))
        }
        "northwest" => {
            put!(m = o.margins(), rows = o.order("row_order"), columns = o.order("column_order");
            |asker| objects::northwest(&m, rows.clone(), columns.clone(), asker.limits))
        }
        "transport" => {
            put!(r = o.array("r"), c = o.array("c"), cost = o.array("cost"), normalize = o.switch("normalize");
            |asker| objects::transport([&r, &c], &cost, normalize, asker.limits))
        }
        "chi" => {
            put!(top = o.naturals("top"), bottom = o.naturals("bottom"); |asker| objects::chi(&top, &bottom, asker.limits))
        }
        "rsk" => put!(table = o.array("table"); |asker| objects::rsk(&table, asker.limits)),
        "rsk of a word" => {
            put!(word = o.naturals("word"); |asker| objects::rsk_of_word(&word, asker.limits))
        }
        "kostka" => put!(shape = o.naturals("shape"), content = o.naturals("content");
            |asker| objects::kostka(shape.clone(), content.clone(), asker.limits)),
        "fisher" => put!(table = o.array("table"), side = o.choice("alternative", &objects::SIDES);
            |asker| objects::fisher(&table, side.unwrap_or(Alternative::TwoSided), asker.limits)),
        "certify" => {
            put!(subject = o.subject(), property = o.property(), tolerance = o.written("tolerance"), certificate = o.switch("certificate");
            |asker| ask::certify(&subject, &CertifyOptions { property, tolerance: tolerance.clone(), certificate }, asker))
        }
        "spectrum" => put!(subject = o.subject(); |asker| ask::spectrum(&subject, true, asker)),
        "search" => put!(search = o.search(); |asker| ask::search(&search, asker)),
        "prove" => put!(question = o.prove(); |asker| ask::prove(&question, asker)),
        "check" => {
            put!(name = o.text("name"), text = o.text("text"); |asker| ask::check(&name, Ok(&text), asker.limits))
        }
        _ => Err(PyValueError::new_err(format!("there is no question {question:?}"))),
    }
}

/// The number of columns, and the entries row after row: a list of exact numbers, or the bytes of doubles.
#[pyfunction]
pub fn gram<'py>(
    py: Python<'py>,
    given: Bound<'py, PyDict>,
) -> PyResult<(usize, Bound<'py, PyAny>)> {
    let o = Options::new(given, true)?;
    let (float, log, normalize) = (o.switch("float")?, o.switch("log")?, o.switch("normalize")?);
    let (kernel, points, against) = (o.kernel()?, o.points()?, o.source("against")?);
    let options = GramOptions { kernel, points, against, float, log, normalize };
    let (width, exact, doubles) = o.work.run(py, |asker| {
        let entries = ask::gram(&options, asker)?;
        let (height, width) = entries.shape();
        let cells =
            (0..height).flat_map(|i| (0..width).map(move |j| (i, j))).inspect(|_| tick(20.0));
        let each = if matches!(entries.values, Values::Exact(_)) { 200.0 } else { 16.0 };
        let bytes = each * height as f64 * width as f64;
        asker.limits.admit(
            "an array of this size",
            positrans_combinatorics::Cost { steps: bytes, bytes },
        )?;
        Ok(match &entries.values {
            Values::Exact(entry) => (width, cells.map(|(i, j)| entry(i, j)).collect(), Vec::new()),
            Values::Float(entry) => {
                (width, Vec::new(), cells.map(|(i, j)| entry(i, j).to_ne_bytes()).collect())
            }
        })
    })?;
    if exact.is_empty() {
        return Ok((width, PyByteArray::new(py, doubles.as_flattened()).into_any()));
    }
    let numbers =
        exact.into_iter().map(|value| py.check_signals().and_then(|()| to_python(py, &value)));
    Ok((width, numbers.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)?))
}

/// The tables with given margins, one at a time.
#[pyclass]
pub struct Tables(Box<dyn Iterator<Item = Table> + Send + Sync>);

#[pymethods]
impl Tables {
    #[new]
    fn new(given: Bound<PyDict>) -> PyResult<Tables> {
        let options = Options::new(given, false)?;
        let margins = options.margins()?;
        objects::admit_table(margins.shape(), options.work.limits).map_err(raised)?;
        Ok(Tables(Box::new(margins.tables())))
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self) -> Option<Vec<Vec<u64>>> {
        self.0.next().map(|table| table.to_rows())
    }
}
