//! The results of a job, with the figures and the workbook that follow from them.

use crate::report;
use crate::results::figures::{Figure, Figures};
use crate::results::{ModelRun, Outcome, Pack};
use crate::xlsx::Book;
use std::cell::OnceCell;

/// These are the jobs that write a workbook with a record of its run.
pub enum Job {
    Model(Box<ModelRun>),
    Pack(Box<Pack>),
}

impl Job {
    pub fn figures(&self) -> Figures {
        match self {
            Self::Model(run) => run.figures(),
            Self::Pack(pack) => pack.figures(),
        }
    }

    pub fn workbook(&self) -> Book {
        match self {
            Self::Model(run) => report::workbook(run),
            Self::Pack(pack) => report::pack::workbook(pack),
        }
    }
}

/// Laying out a workbook is slow, so it is done only when something asks for it, and only once.
pub struct ComputedJob {
    job: Job,
    figures: OnceCell<Figures>,
    book: OnceCell<Book>,
}

impl ComputedJob {
    pub fn new(job: Job) -> Self {
        Self {
            job,
            figures: OnceCell::new(),
            book: OnceCell::new(),
        }
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    pub fn figure(&self, key: &str) -> Option<Figure> {
        let figures = self.figures.get_or_init(|| self.job.figures());
        figures.get(key, || self.book())
    }

    pub fn book(&self) -> &Book {
        self.book.get_or_init(|| self.job.workbook())
    }

    pub fn book_mut(&mut self) -> &mut Book {
        self.book();
        self.book.get_mut().expect("the workbook is laid out")
    }

    pub fn into_outcome(self) -> Outcome {
        match self.job {
            Job::Model(run) => Outcome::of(*run),
            // A pack's outcome reports the verdict of its live formulas.
            Job::Pack(pack) => {
                let book = self.book.get_or_init(|| report::pack::workbook(&pack));
                Outcome::of_pack(*pack, book)
            }
        }
    }
}
