//! The compiled part of the Python package. Its users see only the Python around it.

mod waiting;

use postbuckle::binding::{self, Request, Solved};
use postbuckle::{Error, MotionKind, sprs};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use waiting::wait_for;

pyo3::import_exception!(postbuckle._errors, InputError);
pyo3::import_exception!(postbuckle._errors, AnalysisError);

type Bytes<'py> = Bound<'py, PyByteArray>;

/// JSON text, a file instead, changes to keys, and the threads.
type Source = (String, Option<PathBuf>, Vec<(String, String)>, Option<usize>);

fn request((text, file, changes, threads): Source) -> (Request, Option<usize>) {
    (Request { text, file, changes }, threads)
}

fn exception(error: Error) -> PyErr {
    match error {
        Error::Input { place, message, .. } => InputError::new_err((place, message)),
        Error::File { path, source, .. } => {
            PyOSError::new_err((source.raw_os_error(), source.to_string(), path.into_os_string()))
        }
        other => AnalysisError::new_err(other.to_string()),
    }
}

fn floats<'py>(py: Python<'py>, values: &[f64]) -> Bytes<'py> {
    PyByteArray::new(py, bytemuck::cast_slice(values))
}

/// For numpy's `intp`.
fn indices<'py>(py: Python<'py>, values: &[usize]) -> Bytes<'py> {
    PyByteArray::new(py, bytemuck::cast_slice(values))
}

#[pyclass(frozen, name = "Solved")]
struct SharedResults(Mutex<Solved>);

impl SharedResults {
    fn solved(&self) -> MutexGuard<'_, Solved> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl SharedResults {
    fn case(&self) -> String {
        self.solved().case.clone()
    }

    fn summary(&self) -> String {
        self.solved().summary_json()
    }

    fn path(&self) -> String {
        self.solved().path_csv()
    }

    fn mode_names(&self) -> Vec<String> {
        self.solved().mode_names().into_iter().map(String::from).collect()
    }

    fn parts(&self) -> PyResult<Vec<(String, f64)>> {
        self.solved().parts().map(<[_]>::to_vec).map_err(exception)
    }

    fn elements<'py>(&self, py: Python<'py>) -> PyResult<[Bytes<'py>; 2]> {
        let lists = self.solved().elements().map_err(exception)?.map(<[_]>::to_vec);
        Ok(lists.map(|it| indices(py, &it)))
    }

    fn vectors<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bytes<'py>> {
        let vectors = self.solved().vectors(name).map_err(exception)?;
        Ok(floats(py, vectors.as_flattened()))
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| self.solved().report()).map_err(exception)
    }
}

#[pyfunction]
fn solve(
    py: Python<'_>,
    source: Source,
    folder: Option<PathBuf>,
    resume: bool,
    fields: bool,
    progress: Option<Py<PyAny>>,
) -> PyResult<SharedResults> {
    let (request, threads) = request(source);
    let solved = wait_for(py, threads, progress, |host| {
        request.solve(folder.as_deref(), resume, fields, host)
    })?;
    solved.map(|it| SharedResults(Mutex::new(it))).map_err(exception)
}

#[pyfunction]
fn load(py: Python<'_>, path: PathBuf) -> PyResult<SharedResults> {
    py.detach(|| Solved::open(&path)).map(|it| SharedResults(Mutex::new(it))).map_err(exception)
}

#[pyfunction]
fn sweep(
    py: Python<'_>,
    source: Source,
    folder: PathBuf,
    progress: Option<Py<PyAny>>,
) -> PyResult<(String, Vec<String>)> {
    let (request, threads) = request(source);
    wait_for(py, threads, progress, |host| request.sweep(&folder, host))?.map_err(exception)
}

/// Three matrices by columns, and for each unknown its position, its axis and 1 if it is a rotation.
#[pyfunction]
fn matrices(py: Python<'_>, source: Source) -> PyResult<([[Bytes<'_>; 3]; 3], Bytes<'_>)> {
    let (request, threads) = request(source);
    let found = wait_for(py, threads, None, |_| request.matrices())?.map_err(exception)?;
    let by_columns = |matrix: sprs::CsMat<f64>| {
        let (starts, rows, values) = matrix.into_raw_storage();
        [floats(py, &values), indices(py, &rows), indices(py, &starts)]
    };
    let unknowns = found.dofs.iter().flat_map(|it| {
        it.position.into_iter().chain(it.axis).chain([f64::from(it.motion == MotionKind::Rotation)])
    });
    let unknowns = floats(py, &unknowns.collect::<Vec<_>>());
    Ok(([found.elastic, found.geometric, found.geometric_constant].map(by_columns), unknowns))
}

#[pyfunction]
fn command(py: Python<'_>, program: PathBuf, arguments: Vec<OsString>) -> u8 {
    py.detach(|| binding::command(program, arguments))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<SharedResults>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(load, module)?)?;
    module.add_function(wrap_pyfunction!(sweep, module)?)?;
    module.add_function(wrap_pyfunction!(matrices, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
