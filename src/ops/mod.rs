//! One module for each operation: typed options in, typed results out. This layer knows nothing of HTTP.

pub mod canonical;
pub mod chunk;
pub mod code_query;
pub mod convert;
pub mod doc_inspect;
pub mod embed_style_map;
pub mod extract;
pub mod folders;
pub mod job;
pub mod offsets;
pub mod operation;
pub mod outline;
pub mod scan;
pub mod search;
pub mod section;
pub mod sheet_export;
pub mod sheet_inspect;
pub mod slide_inspect;
pub mod structure;
pub mod table_inspect;

use job::{Answering, Job};

use crate::model::{Budget, Error, Input, Result};

/// Runs a job that came from another process, and gives its output as a [`job::Parcel`].
pub fn run_job(job: &Job, input: &Input, budget: &Budget) -> Result<Vec<u8>> {
    let tasks = [
        Job::run_as::<Answering<chunk::ChunkOptions>>,
        Job::run_as::<Answering<convert::ConvertOptions>>,
        Job::run_as::<Answering<doc_inspect::DocInspectOptions>>,
        Job::run_as::<Answering<embed_style_map::EmbedStyleMapOptions>>,
        Job::run_as::<Answering<section::SectionOptions>>,
        Job::run_as::<Answering<sheet_export::SheetExportOptions>>,
        Job::run_as::<Answering<sheet_inspect::SheetInspectOptions>>,
        Job::run_as::<Answering<slide_inspect::SlideInspectOptions>>,
        Job::run_as::<Answering<table_inspect::TableInspectOptions>>,
        Job::run_as::<extract::Extraction>,
        Job::run_as::<scan::ScanOptions>,
        Job::run_as::<search::FileSearch>,
        Job::run_as::<structure::StructureOptions>,
    ];
    let outcome = tasks.iter().find_map(|run_as| run_as(job, input, budget));
    outcome.unwrap_or_else(|| Err(Error::internal("The helper process was sent a job that it does not know.")))
}
