//! Starts each job as soon as a table's stream reports it. [`handle`] turns a batch of stream
//! records into jobs, runs them in a [`Shift`], and asks Lambda to resend the records of those that
//! failed.
//!
//! A stream record is only a hint. The job is read again from the table, so a record that comes
//! twice, late or out of order does no harm, and the sweeper runs whatever is left.
//!
//! SES's bounces and complaints come here too, through SNS.

use std::collections::HashSet;
use std::time::Duration;

use lambda_runtime::{Error, LambdaEvent};
use mailer::Post;
use serde::{Deserialize, Serialize};
use store::Task;
use tokio::time::Instant;
use web::App;

pub use jobs::Shift;

/// How long we keep starting jobs, and how long a receiver has to answer. It is short because a
/// shard's next batch waits for this one, so slow receivers are left to the sweeper.
const TIME_BUDGET: Duration = Duration::from_secs(5);

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Batch {
    records: Vec<Record>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Record {
    Stream(StreamRecord),
    Topic {
        #[serde(rename = "Sns")]
        sns: Published,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Published {
    message: String,
}

#[derive(Deserialize)]
struct StreamRecord {
    /// `arn:aws:dynamodb:region:account:table/NAME/stream/label`
    #[serde(rename = "eventSourceARN")]
    stream: String,
    dynamodb: Change,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Change {
    keys: Keys,
    sequence_number: String,
}

#[derive(Deserialize)]
struct Keys {
    pk: Attribute,
}

#[derive(Deserialize)]
struct Attribute {
    #[serde(rename = "S")]
    text: String,
}

/// The records that Lambda should deliver again.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Retries {
    batch_item_failures: Vec<Retry>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Retry {
    item_identifier: String,
}

pub async fn handle(app: &App, event: LambdaEvent<Batch>) -> Result<Retries, Error> {
    handle_with(app, &Post::from_env(), event).await
}

/// Like [`handle`], but sends notices by `post`, whatever the environment says.
pub async fn handle_with(
    app: &App,
    post: &Post,
    event: LambdaEvent<Batch>,
) -> Result<Retries, Error> {
    let mut records = Vec::new();
    for record in event.payload.records {
        match record {
            Record::Stream(record) => records.push(record),
            Record::Topic { sns } => {
                Box::pin(mailer::take_feedback(
                    &app.store,
                    &app.services,
                    &sns.message,
                    app.clock.now(),
                ))
                .await?
            }
        }
    }
    let job = |record: &StreamRecord| {
        Task::at(
            app.store.service_of(record.stream.split('/').nth(1)?)?,
            &record.dynamodb.keys.pk.text,
        )
    };
    let jobs: HashSet<_> = records.iter().filter_map(job).collect();
    let deadline = web::deadline(&event.context);
    let failed =
        Shift { app, last_start: Instant::now() + TIME_BUDGET, deadline, patience: TIME_BUDGET }
            .run_with(post, jobs)
            .await;
    let records =
        records.into_iter().filter(|record| job(record).is_some_and(|job| failed.contains(&job)));
    let batch_item_failures =
        records.map(|record| Retry { item_identifier: record.dynamodb.sequence_number });
    Ok(Retries { batch_item_failures: batch_item_failures.collect() })
}
