use std::cell::RefCell;
use std::rc::Rc;

use actix_controller::prelude::*;

struct Counter {
    hits: RefCell<u32>,
}

#[controller("/counter")]
impl Counter {
    #[get]
    fn show(&self) -> u32 {
        *self.hits.borrow()
    }

    #[delete]
    fn reset(&self) {
        self.hits.take();
    }
}

struct Motto {
    text: Rc<str>,
}

#[controller("/motto")]
impl Motto {
    #[get]
    fn show(&self) -> &str {
        &self.text
    }
}

fn main() {
    let (counter, motto) = (Counter { hits: 0.into() }, Motto { text: "".into() });
    let _ = Api::new().controller(counter).controller(motto);
}
