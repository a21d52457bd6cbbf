//! Stands in for this folder where the feature `draw-vectors` is off.

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::xml::Element;

pub(crate) fn pngs(vector: &Element, _densities: &[u16], _report: &Diagnostics) -> Result<Vec<Vec<u8>>, Diagnostic> {
    Err(Diagnostic::error(Code::VectorPng, "this vector must be drawn as a PNG, which this build of apkiln cannot do")
        .at(vector.name_span())
        .help("turn on apkiln's feature `draw-vectors`"))
}
