//! Routes by convention: `#[controller(auto)]`.

use actix_controller::prelude::*;
use serde_json::json;

use crate::rules::formats::answers;
use crate::support::{client, faults, ok};

struct OrderItemController {
    base: u8,
}

#[controller("/api/v1", auto)]
impl OrderItemController {
    pub fn new() -> Self {
        Self {
            base: Self::private(),
        }
    }

    pub fn try_new() -> Option<OrderItemController> {
        Some(Self::new())
    }

    pub async fn add_up(&self, #[rule(min = 1)] n: u8) -> u8 {
        self.base + n
    }

    pub fn version() -> u8 {
        Self::crate_wide()
    }

    #[delete]
    pub fn remove(id: u8) -> u8 {
        id
    }

    #[get("/elsewhere")]
    pub fn moved() -> bool {
        true
    }

    #[no_route]
    pub fn helper(&self) -> u8 {
        self.base
    }

    pub(crate) fn crate_wide() -> u8 {
        2
    }

    fn private() -> u8 {
        10
    }
}

struct Renamed;

#[controller(auto, name = "User")]
impl Renamed {
    pub fn list() -> bool {
        true
    }
}

#[actix_web::test]
async fn a_public_method_answers_get_and_post() {
    let client = client(OrderItemController::new()).await;
    assert_eq!(ok(&client.get("/api/v1/order_item/add_up?n=1").await), 11);
    answers(
        &client,
        "/api/v1/order_item/add_up",
        json!({"n": 2}),
        json!(12),
    )
    .await;
    assert_eq!(
        faults(&client.get("/api/v1/order_item/add_up?n=0").await),
        ["query n min"]
    );
    assert_eq!(ok(&client.get("/api/v1/order_item/version").await), 2);
    assert_eq!(client.put("/api/v1/order_item/version").await.status(), 405);
}

#[actix_web::test]
async fn a_route_attribute_picks_the_method_or_the_whole_path() {
    let client = client(OrderItemController::new()).await;
    assert_eq!(
        ok(&client.delete("/api/v1/order_item/remove?id=3").await),
        3
    );
    assert_eq!(
        client.get("/api/v1/order_item/remove?id=3").await.status(),
        405
    );
    assert_eq!(ok(&client.get("/api/v1/elsewhere").await), true);
    assert_eq!(client.get("/api/v1/order_item/moved").await.status(), 404);
}

#[test]
fn constructors_helpers_and_private_methods_get_no_route() {
    let controller = OrderItemController::try_new().unwrap();
    assert_eq!(controller.helper(), 10);
    let routes = Api::new().controller(controller).routes();
    let actions: std::collections::BTreeSet<_> =
        routes.iter().map(|route| route.action()).collect();
    assert_eq!(actions, ["add_up", "moved", "remove", "version"].into());
}

#[actix_web::test]
async fn name_sets_the_controllers_segment() {
    assert_eq!(ok(&client(Renamed).await.get("/user/list").await), true);
}
