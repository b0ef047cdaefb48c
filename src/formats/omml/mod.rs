//! Office equations as LaTeX.
