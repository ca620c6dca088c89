pub(crate) mod lagrange;
