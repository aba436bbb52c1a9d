use aws_sdk_dynamodb::types::AttributeValue::N;
use aws_sdk_dynamodb::types::ReturnValue;
use jiff::Timestamp;

use crate::client::Call;
use crate::record::{format, key_item};
use crate::{Error, Key, Store, Table, digest};

impl Store {
    /// Counts one more request by `caller` in the clock minute of `now`, and returns the count.
    pub async fn count_request(&self, caller: &[&str], now: Timestamp) -> Result<u32, Error> {
        self.count(caller, 60, now).await
    }

    /// Counts one more of something in the UTC day of `now`, and returns the count.
    pub async fn count_daily(&self, what: &[&str], now: Timestamp) -> Result<u32, Error> {
        self.count(what, 24 * 60 * 60, now).await
    }

    fn count(&self, what: &[&str], seconds: i64, now: Timestamp) -> Call<'_, u32> {
        let period = now.as_second() / seconds;
        let key = Key::new(Table::Rates, digest(what, 22), period.to_string());
        let update = self.client.update_item().table_name(self.name(key.table));
        let update = update
            .set_key(Some(key_item(&key)))
            .update_expression("ADD requests :one SET expires = :expires, #format = :format")
            .expression_attribute_names("#format", "format")
            .expression_attribute_values(":one", N("1".to_owned()))
            .expression_attribute_values(":expires", N(((period + 2) * seconds).to_string()))
            .expression_attribute_values(":format", format())
            .return_values(ReturnValue::UpdatedNew);
        Box::pin(async {
            let reply = update.send().await?;
            let count =
                reply.attributes().and_then(|item| item.get("requests")?.as_n().ok()?.parse().ok());
            count.ok_or_else(|| {
                Error::Failed("a rate counter came back without its count".to_owned())
            })
        })
    }
}
