use super::*;
use crate::testing::spec;

#[test]
fn each_design_has_its_slot() {
    for (line, cycles, exact) in [
        ("path:3 --design arbiter --hold 2", &[7, 4, 7][..], true),
        ("ring:5 --design arbiter --hold 2", &[13; 5], true),
        ("path:3 --design arbiter --preempt 2", &[5, 3, 5], true),
        ("path:3 --design arbiter --preempt 9 --hold 2", &[7, 4, 7], true),
        ("path:3 --design arbiter --policy bypass --hold 2", &[9, 5, 9], false),
        ("clique:3 --design arbiter --policy bypass --hold 2", &[7; 3], true),
        ("path:3 --timing polled --preempt 2", &[7, 4, 7], true),
        ("path:3 --hold 2", &[14, 8, 14], true),
        ("ring:1 --hold 2", &[2], true),
        ("ring:2 --hold 4294967295", &[8_589_934_594; 2], true),
    ] {
        let bounds = wait_bounds(&spec(line)).unwrap();
        assert_eq!((&bounds.cycles[..], bounds.exact), (cycles, exact), "{line}");
    }
    assert!(wait_bounds(&spec("ring:5")).is_none());
}
