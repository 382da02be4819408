//! What `little dump` and `--timings` learn of the stages.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::optimise::PASSES;

const STAGES: [&str; 6] = ["tokens", "ast", "mir", "opt", "clif", "asm"];

#[derive(Default)]
pub struct Observer {
    timings: Arc<Mutex<Vec<(&'static str, Duration)>>>,
    dumped: Option<(String, Arc<Mutex<String>>)>,
}

impl Observer {
    pub fn timings(&self) -> Arc<Mutex<Vec<(&'static str, Duration)>>> {
        self.timings.clone()
    }

    pub fn dump(&mut self, stage: &str) -> Result<Arc<Mutex<String>>, String> {
        let passes: Vec<&str> = PASSES.iter().map(|pass| pass.name).collect();
        if !STAGES.contains(&stage) && !passes.contains(&stage) {
            return Err(format!(
                "`{stage}` is no stage ({}) or pass ({})",
                STAGES.join(", "),
                passes.join(", ")
            ));
        }
        Ok(self.dumped.insert((stage.to_owned(), Arc::default())).1.clone())
    }

    pub fn wants(&self, stage: &str) -> bool {
        self.dumped.as_ref().is_some_and(|(wanted, _)| wanted == stage)
    }

    pub fn show(&self, stage: &str, text: impl FnOnce() -> String) {
        if let Some((_, shown)) = self.dumped.as_ref().filter(|_| self.wants(stage)) {
            shown.lock().unwrap_or_else(PoisonError::into_inner).push_str(&text());
        }
    }

    pub fn time<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let mut timings = self.timings.lock().unwrap_or_else(PoisonError::into_inner);
        match timings.iter_mut().find(|(known, _)| *known == stage) {
            Some((_, total)) => *total += start.elapsed(),
            None => timings.push((stage, start.elapsed())),
        }
        result
    }
}
