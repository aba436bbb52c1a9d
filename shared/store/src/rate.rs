use aws_sdk_dynamodb::types::AttributeValue::N;
use aws_sdk_dynamodb::types::ReturnValue;
use jiff::Timestamp;

use crate::record::{format, key_item};
use crate::{Error, Key, Store, Table, digest};

impl Store {
    /// Counts one more request by `caller` in the clock minute of `now`, and returns the count.
    pub async fn count_request(&self, caller: &[&str], now: Timestamp) -> Result<u32, Error> {
        let minute = now.as_second() / 60;
        let key = Key::new(Table::Rates, digest(caller, 22), minute.to_string());
        let update = self.client.update_item().table_name(self.name(key.table));
        let reply = update
            .set_key(Some(key_item(&key)))
            .update_expression("ADD requests :one SET expires = :expires, #format = :format")
            .expression_attribute_names("#format", "format")
            .expression_attribute_values(":one", N("1".to_owned()))
            .expression_attribute_values(":expires", N(((minute + 2) * 60).to_string()))
            .expression_attribute_values(":format", format())
            .return_values(ReturnValue::UpdatedNew)
            .send()
            .await?;
        let count =
            reply.attributes().and_then(|item| item.get("requests")?.as_n().ok()?.parse().ok());
        count.ok_or_else(|| Error::Failed("a rate counter came back without its count".to_owned()))
    }
}
