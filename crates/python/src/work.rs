//! Running the engine without the interpreter's lock.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock};

use num_rational::BigRational;
use positrans_ask::Asker;
use positrans_base::meter::{self, Reading};
use positrans_combinatorics::Limits;
use positrans_explore::Error;
use positrans_kernels::Formula;
use pyo3::exceptions::{PyKeyboardInterrupt, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::raised;
use crate::exact::{rational, to_python};

/// The notes and warnings of one call.
pub type Notes = Arc<Mutex<Vec<String>>>;

/// One call of the engine.
#[derive(Default)]
pub struct Work {
    pub limits: Limits,
    /// 0 for one on each core.
    pub threads: usize,
    pub calls_python: bool,
    pub notes: Notes,
    /// The first exception from a signal handler or from the user's kernel, which ends the work.
    pub exception: Arc<OnceLock<PyErr>>,
}

impl Work {
    /// Notes and warnings become Python's warnings.
    pub fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(Asker) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let progress = py.import("positrans._progress")?.call_method0("Progress")?.unbind();
        let tell = |text: &str| self.notes.lock().expect("no holder panics").push(text.to_owned());
        let observe = |reading: &Reading| {
            let show = |py: Python| progress.call_method1(py, "show", (reading.to_string(),));
            if let Err(signal) = Python::attach(|py| py.check_signals().and_then(|()| show(py))) {
                self.exception.get_or_init(|| signal);
            }
            self.exception.get().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        };
        let work = || work(Asker { limits: self.limits, tell: &tell });
        // A thread that stays known to the interpreter enters it many times faster.
        let known =
            || if self.calls_python { Python::attach(|py| py.detach(work)) } else { work() };
        let outcome = py.detach(|| meter::watch(self.threads, known, observe));
        progress.call_method0(py, "clear")?;
        if let Some(exception) = self.exception.get() {
            return Err(exception.clone_ref(py));
        }
        let notes = std::mem::take(&mut *self.notes.lock().expect("no holder panics"));
        for note in notes {
            py.import("positrans._results")?.call_method1("warn", (note,))?;
        }
        outcome.map_err(|_| PyKeyboardInterrupt::new_err(()))?.map_err(raised)
    }

    /// The kernel that a Python function of two tuples is.
    pub fn kernel(&self, function: Bound<PyAny>) -> Formula {
        let name =
            function.getattr("__name__").map_or("the function".into(), |name| name.to_string());
        let (function, exception) = (function.unbind(), self.exception.clone());
        Formula::opaque(&name, move |a, b| {
            let value = exception
                .get()
                .is_none()
                .then(|| Python::attach(|py| call(function.bind(py), a, b)));
            value
                .and_then(|value| value.map_err(|error| exception.get_or_init(|| error)).ok())
                .ok_or("it raised an exception".into())
        })
    }
}

fn call(function: &Bound<PyAny>, a: &[BigRational], b: &[BigRational]) -> PyResult<BigRational> {
    let py = function.py();
    let tuple = |point: &[BigRational]| {
        PyTuple::new(py, point.iter().map(|x| to_python(py, x)).collect::<PyResult<Vec<_>>>()?)
    };
    let (a, b) = (tuple(a)?, tuple(b)?);
    let value = function.call1((&a, &b))?;
    // NumPy's booleans are not integers, but their items are.
    let exact = rational(&value).or_else(|| rational(&value.call_method0("item").ok()?));
    exact.ok_or_else(|| {
        let kind = value.get_type().name().map_or(String::new(), |name| name.to_string());
        PyTypeError::new_err(format!(
            "the kernel returned {kind} at a = {a} and b = {b}, but must return int or Fraction, since rounding would make false counterexamples. For exp, roots and the like, give a formula such as 'exp(-l2(a,b)^2)'"
        ))
    })
}
