use std::collections::HashMap;
use std::time::Duration;

use derive_more::Deref;
use futures_util::{StreamExt, stream};
use mailer::Post;
use store::{Error, Job, Task};
use tokio::time::{Instant, timeout_at};
use web::App;

use crate::kinds::Kind;

/// How many lanes run at once, and how many jobs run at once in each. Their product stays under
/// Lambda's limit of 1,024 open files.
const CONCURRENT_LANES: usize = 64;
const JOBS_PER_LANE: usize = 6;

/// Runs jobs within the time limits of one Lambda invocation.
pub struct Shift<'a> {
    pub app: &'a App,
    /// No job starts after this time. Jobs that have not started stay due.
    pub last_start: Instant,
    /// A job that is still running at this time is cancelled, so that the invocation can report it
    /// as failed.
    pub deadline: Instant,
    /// How long a receiver has to answer.
    pub patience: Duration,
}

/// A shift, and how it sends notices.
#[derive(Deref)]
pub(crate) struct Work<'a> {
    #[deref]
    shift: &'a Shift<'a>,
    pub(crate) post: &'a Post,
}

impl Shift<'_> {
    /// Runs jobs, and returns those that failed. A job of an unknown kind is skipped and stays due.
    pub async fn run(&self, tasks: impl IntoIterator<Item = Task>) -> Vec<Task> {
        self.run_with(&Post::from_env(), tasks).await
    }

    /// Like [`Self::run`], but sends notices by `post`, whatever the environment says.
    pub async fn run_with(&self, post: &Post, tasks: impl IntoIterator<Item = Task>) -> Vec<Task> {
        let work = Work { shift: self, post };
        let mut lanes: HashMap<_, (&Kind, Vec<Task>)> = HashMap::new();
        for task in tasks {
            let Some(kind) = Kind::of(&task) else { continue };
            let lane = (task.kind.clone(), (kind.lane)(&task.id).to_owned());
            lanes.entry(lane).or_insert((kind, Vec::new())).1.push(task);
        }
        let lanes: Vec<_> =
            lanes.into_values().map(|(kind, tasks)| work.run_lane(kind, tasks)).collect();
        stream::iter(lanes).buffer_unordered(CONCURRENT_LANES).concat().await
    }

    /// [`Self::run`], for [`Job`]s.
    pub async fn work(&self, jobs: impl IntoIterator<Item = Job>) -> Vec<Job> {
        let tasks: Vec<_> = jobs.into_iter().map(|job| job.task()).collect();
        self.run(tasks).await.into_iter().filter_map(Job::of).collect()
    }
}

impl Work<'_> {
    async fn run_lane(&self, kind: &Kind, tasks: Vec<Task>) -> Vec<Task> {
        let in_time = stream::iter(tasks)
            .take_while(|_| std::future::ready(Instant::now() < self.last_start));
        let outcomes = in_time.map(|task| async {
            let outcome = timeout_at(self.deadline, (kind.run)(self, &task)).await;
            let error = outcome.unwrap_or(Err(Error::Timeout)).err()?;
            tracing::error!(%error, kind = task.kind, job = task.id, "a job failed");
            Some(task)
        });
        outcomes.buffer_unordered(JOBS_PER_LANE).filter_map(std::future::ready).collect().await
    }
}
