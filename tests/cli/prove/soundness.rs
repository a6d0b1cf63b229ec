//! Whatever Yosys can hand over is modelled exactly, or is any value, or is refused.

use super::files::{edited, refuted};
use super::{assert_all_proved, property};
use crate::support::{Folder, Outcome};

/// Checks the right arbiter with `parts` beside it, and with `fault` set in its grants.
fn spoilt(folder: &Folder, parts: &str, fault: &str) -> Outcome {
    let (parts, modules) =
        parts.split_once(" | ").filter(|it| it.1.contains("module")).unwrap_or((parts, ""));
    let body = format!("{parts} wire [1:0] fault = {fault}; assign gnt = q | fault;");
    let end = format!("endmodule {modules}");
    edited(folder, &[("endmodule", &end), ("assign gnt = q;", &body)], "--json")
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn the_files_that_were_once_proved_are_not() {
    let folder = Folder::new();
    let check = |case: &str, flags: &str| {
        folder.copy(&format!("tests/cli/prove/cases/{case}.v"), &format!("{case}.v"));
        folder.run(&format!("forkless prove ring:2 --design arbiter --verilog {case}.v {flags}"))
    };
    check("wrapped", "").exits(1).says("wrapped in wrapped.v").says("exclusion fails");
    check("driven_input", "").exits(2).complains("gnt has two drivers");
    check("modulo_zero", "").exits(1).says("no_unasked_grant fails").says("depends on an X");
    check("gated_reset", "--reset async-high").exits(1).says("reset fails");
    check("wrapped", "--name pair").exits(0);
    check("gated_reset", "").exits(0);
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn the_top_module_is_one_that_yosys_read() {
    let folder = Folder::new();
    let hidden =
        "/*\nmodule mine\n*/ `ifdef NEVER\nmodule mine; endmodule\n`endif\nmodule\n  other";
    edited(&folder, &[("module mine", hidden)], "").exits(0).says("other in mine.v");
    let second = "endmodule module outer; endmodule";
    edited(&folder, &[("module mine", "module inner"), ("endmodule", second)], "")
        .exits(2)
        .complains("the modules are inner, outer");
    edited(&folder, &[], "--name absent").exits(2).complains("there is no module absent");
}

const PARALLEL: &str = "reg [1:0] p; always @* (* parallel_case *) case (1'b1)
    ONE[0]: p = 0; ONE[1]: p = q; default: p = q & ~req; endcase";
const FULL: &str = "reg [1:0] p; always @* begin p = 0; (* full_case *) case (ONE)
    0, 1: p = 0; 2: p = q; endcase end";

/// Parts and a fault that is X in some cycles.
fn unknowns() -> Vec<(String, &'static str)> {
    let table = "reg [1:0] m [0:3]; integer i; initial for (i = 0; i < 4; i = i + 1) m[i] = 0;";
    let cases = [
        ("", "(q / req) & ~q & {2{req == 0}}"),
        ("", "$signed(req) % $signed(req)"),
        ("wire [1:0] low = 0;", "low[req+:2]"),
        ("wire [1:0] x = 2'bxx;", "x ^ x"),
        ("wire x;", "x == x ? 0 : 3"),
        ("", "req[0] === 1'bx"),
        ("", "req[0] !== 1'bz ? 0 : 3"),
        ("", "req >> {1'bx, 1'b1} & 1"),
        ("wire t; bufif1 (t, 1'b0, req[0]);", "t"),
        (table, "m[{last, req}]"),
        (&PARALLEL.replace("ONE", "req"), "p"),
        (&FULL.replace("ONE", "req"), "p"),
        (
            "reg m [0:1]; always @(posedge clk) m[0] <= 1; always @(posedge clk) m[rst & ~rst] <= 0;",
            "!m[0]",
        ),
        ("reg r; always @(posedge clk, posedge rst) if (rst) r <= 1'bx; else r <= 0;", "r"),
        ("reg r; always @(posedge clk, posedge rst) if (rst) r <= req[0]; else r <= 0;", "r"),
        // Yosys settles an X on its way into a latch, for the X's other readers too.
        ("wire x = req[0] ? 1'b0 : 1'bx; reg l; always @* if (last) l = x;", "x"),
        ("reg p; always @* case (req[0]) 1'bx: p = 0; default: p = 1; endcase", "p"),
        ("reg p; always @* if (req[0]) p = 0; else p = 1'bx;", "p"),
        ("function f(input a); if (a) f = 0; endfunction", "f(req[0])"),
        ("wire [4:1] low = 0;", "low[req]"),
        ("wire m [0:2]; assign m[0] = 0, m[1] = 0, m[2] = 0;", "m[req]"),
        ("reg m [0:1]; initial m[0] = 0;", "m[last]"),
        ("(* anyseq *) reg r;", "r"),
        ("wire y; box b (y); | module box (output y); endmodule", "y"),
        ("wire y; box b (y); | (* blackbox *) module box (output y); assign y = 0; endmodule", "y"),
        ("wire y; box b (y); | (* whitebox *) module box (output y); assign y = 1; endmodule", "y"),
        ("wire y; box b (.y(y)); | module box (input a, output y); assign y = a; endmodule", "y"),
    ];
    cases.into_iter().map(|(parts, fault)| (parts.into(), fault)).collect()
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn an_x_of_any_origin_is_any_value() {
    let folder = Folder::new();
    for (parts, fault) in unknowns() {
        let outcome = spoilt(&folder, &parts, fault);
        assert_eq!(outcome.code, Some(1), "{parts} {fault}: {outcome:?}");
        let broken = if parts.contains("posedge rst") { "reset" } else { "no_unasked_grant" };
        assert_eq!(property(&outcome, broken)["status"], "refuted", "{parts} {fault}");
    }
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn the_same_constructs_are_proved_where_they_give_no_x() {
    let parts = [
        "wire [2:0] some = {1'b1, req}; wire [3:0] low = 0;",
        "wire signed [3:0] minus = -$signed({1'b0, some});",
        &PARALLEL.replace("ONE", "q"),
        &FULL.replace("ONE", "q").replace(" p", " f"),
        "reg [1:0] m [0:1]; always @(posedge clk) m[rst ? 0 : last] <= 0;",
        "(* nomem2reg *) reg [1:0] n [1:2];",
        "always @(posedge clk) begin n[1] <= 3; n[2] <= 3; n[1] <= 0; n[some] <= 3; end",
        "reg l; always @* if (last) l = req[0];",
        "wire y; wand both; assign both = last, both = !last; pad u (y);",
        "wire zero = 0; reg r; always @(posedge clk, posedge rst) if (rst) r <= zero; else r <= 0;",
        "integer i; reg [1:0] a, b; always @* for (i = 0; i < 2; i = i + 1) a[i] = 0;",
        "always @(posedge clk) for (i = 0; i < 2; i = i + 1) b[i] <= 0;",
        "reg z; always @* casez (req) 2'b?0, 2'b?1: z = 0; default: z = 1; endcase",
        "bus wires (); relay v (.ends(wires)); assign wires.from = 0;",
        "| module pad (inout y); assign y = 0; endmodule",
        "interface bus; logic from, to; modport ends (input from, output to); endinterface",
        "module relay (bus.ends ends); assign ends.to = ends.from; endmodule",
    ];
    let faults = [
        "some % some",
        "some / some != 1",
        "minus / $signed({1'b0, some}) != -1",
        "2 ** req == 0",
        "low[req]",
        "(req === 2'b11) != &req",
        "(1'bx ? q : q) | (2'bxx & 2'b00)",
        "p | f | m[0] | n[1] | ~n[2] | y | both | r | a | b | z | wires.to",
    ];
    let fault = faults.map(|it| format!("({it})")).join(" | ");
    assert_all_proved(spoilt(&Folder::new(), &parts.join(" "), &fault));
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn every_quotient_and_remainder_is_the_one_that_yosys_computes_for_constants() {
    // `a` and `b` start at any value, and keep it.
    let parts = "reg [3:0] a; reg [2:0] b; always @(posedge clk) {a, b} <= {a, b};
        wire signed [3:0] sa = a; wire signed [2:0] sb = b;
        wire [1:0] narrow = a / b; wire [3:0] rest = a % b, mixed = sa / b;
        wire signed [5:0] wide = sa / sb, signed_rest = sa % sb;
        wire [111:0] wrong; genvar i, j;
        for (i = 0; i < 16; i = i + 1) for (j = 1; j < 8; j = j + 1) begin
          localparam integer I = i < 8 ? i : i - 16, J = j < 4 ? j : j - 8;
          localparam [21:0] RIGHT = (i / j & 3) << 20 | i % j << 16 | i / j << 12
                                  | (I / J & 63) << 6 | I % J & 63;
          assign wrong[i * 7 + j - 1] =
            {a, b} == i * 8 + j && {narrow, rest, mixed, wide, signed_rest} != RIGHT;
        end";
    let folder = Folder::new();
    assert_all_proved(spoilt(&folder, parts, "|wrong"));
    spoilt(&folder, &parts.replace("sa % sb", "a % b"), "|wrong").exits(1);
}

#[test]
#[ignore = "needs yosys"]
fn a_second_driver_or_another_clock_is_refused_wherever_it_hides() {
    let folder = Folder::new();
    let inner = |body: &str| format!("wire w = 0; inner u (w); | module inner {body} endmodule");
    let store = |event: &str| format!("reg w; always @({event}) w <= 0;");
    let deep = "(input a); leaf u (a); endmodule module leaf (input a); assign a = 1;";
    for (parts, complaint) in [
        (inner(deep), "w has two drivers"),
        (inner("(inout a); assign a = 1;"), "w has two drivers"),
        (inner("(output a);").replace("| ", "| (* blackbox *) "), "w has two drivers"),
        (
            inner("(input a); reg r = 0;").replace("(w);", "(w); assign u.r = 1;"),
            "u.r reaches into",
        ),
        (inner("(input a); assign mine.w = 1;"), "mine.w reaches into"),
        (inner("(input a); assign a = 1;").replace("wire w =", "wor w; assign w ="), "w has two"),
        (
            "bus b (); assign b.r = 0; wire w = b.r; | module spare; endmodule
             interface bus; wire r; assign r = 1; endinterface"
                .into(),
            "b.r reaches into",
        ),
        (
            "wire v; assign v = 0, v = last;
             reg w; always @(posedge clk, posedge rst) if (rst) w <= v; else w <= 0;"
                .into(),
            "v has two drivers",
        ),
        ("reg w; always @* if (last) w = 0;".into(), "w is a latch"),
        (r"wire \$v ; assign \$v = 0, \$v = last; wire w = \$v ;".into(), "has two drivers"),
        ("(* anyconst *) reg w;".into(), "w is driven by neither"),
        (
            "reg m [-1:0]; always @(posedge clk) if (rst) m[-1] <= 0; else m[$signed(last)] <= 1;
             wire w = m[-1];"
                .into(),
            "w is driven by neither",
        ),
        ("wire w = 0; assign req = 0;".into(), "req has two drivers"),
        ("reg w; always @* w = 0; always @* w = 1;".into(), "w has two drivers"),
        ("wire w = last ? 1'b0 : 1'bz; assign w = last ? 1'bz : 1'b0;".into(), "w has two drivers"),
        ("wire w = clk & ~req[0] & req[1];".into(), "uses the clock as data"),
        ("wire w = req ** q;".into(), "is a power"),
        (format!("wire gated = clk & last; {}", store("posedge gated")), "w is not clocked by"),
        (format!("wire gated = clk | 1'bx; {}", store("posedge gated")), "w is not clocked by"),
        (
            "reg m [0:1]; always @(posedge clk) m[last] <= 0; always @(negedge clk) m[!last] <= 0;
             wire w = m[last];"
                .into(),
            "is not clocked by",
        ),
        (
            "reg w; always @(posedge clk, posedge rst, posedge last)
             if (rst) w <= 0; else if (last) w <= 1; else w <= 0;"
                .into(),
            "w is driven by neither",
        ),
        ("wire w; SB_DFFN u (.C(clk), .D(1'b0), .Q(w));".into(), "w is clocked by a falling edge"),
    ] {
        assert_eq!(spoilt(&folder, &parts, "w").exits(2).complains(complaint).stdout, "");
    }
}

#[test]
#[ignore = "needs yosys and yosys-abc"]
fn an_asynchronous_reset_must_do_without_a_clock_edge() {
    let folder = Folder::new();
    let at_once =
        ("clk) q <= rst ? 2'b00 : next", "clk, posedge rst) if (rst) q <= 0; else q <= next");
    assert_all_proved(edited(&folder, &[at_once], "--reset async-high --json"));

    // Only an edge clears `stuck`, and it shows only later.
    let stuck =
        "reg stuck; always @(posedge clk) if (rst) stuck <= 0; assign gnt = stuck && q ? 3 : q";
    let edits = [at_once, ("assign gnt = q", stuck)];
    assert_all_proved(edited(&folder, &edits, "--json"));
    let outcome = edited(&folder, &edits, "--reset async-high --json").exits(1);
    assert!(refuted(&outcome).contains(&"exclusion".into()));
}
