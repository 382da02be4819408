//! The twin of map.ltl, on the standard library's `HashMap`.

use std::collections::HashMap;

fn key(index: i64) -> i64 {
    index.wrapping_mul(6364136223846793005)
}

fn numbers(count: i64) -> i64 {
    let mut map = HashMap::new();
    for index in 1..=count {
        map.insert(key(index), index);
    }
    (1..=count).map(|index| map[&key(index * 7919 % count + 1)]).sum()
}

fn strings(keys: &[String]) -> usize {
    let mut map = HashMap::new();
    for (index, key) in keys.iter().enumerate() {
        map.insert(key.clone(), index + 1);
    }
    (1..=keys.len()).map(|index| map[&keys[index * 7919 % keys.len()]]).sum()
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let [count, rounds] = [2, 3].map(|at| arguments[at].parse::<i64>().expect("a number"));
    if arguments[1] == "numbers" {
        (0..rounds).for_each(|_| println!("{}", numbers(count)));
    } else {
        let keys: Vec<String> = (1..=count).map(|index| format!("name{index}")).collect();
        (0..rounds).for_each(|_| println!("{}", strings(&keys)));
    }
}
