//! A checked file, for the tests that call the analysis directly.

use bllp_analysis::{Analysis, FileId, NoFiles, Origin};

pub(crate) struct Source {
    pub(crate) analysis: Analysis,
    pub(crate) file: FileId,
}

impl Source {
    pub(crate) fn new(text: &str) -> Self {
        let analysis = Analysis::new(NoFiles);
        let file = analysis.open(Origin::Path("test.lmu".into()), text);
        analysis.wait();
        Self { analysis, file }
    }
}
