//! Matrices.

use super::*;

#[test]
fn a_bare_matrix_numbers_its_nodes() {
    all_read(
        NUMBERED_PATH,
        &[
            "0 1 0\n1 0 1\n0 1 0",
            "0,1,0,\n1,0,1,\n0,1,0,\n,,,",
            "0\t1\t0\n0\t0\t1\n0\t0\t0",
            "010\n101\n010",
            "0.0e+00 2.5e-01 0.0\n2.5e-01 0.0 -1\n0.0 -1 0.0",
            "0 0,5 0\n0,5 0 1,5\n0 1,5 0",
            "0;0,5;0,0\n0,5;0;1\n0;1;0",
            ",x,\nx,,x\n,x,",
            ",x,\n,,x\n,,",
            ",,\nX,,\n,X,",
            ",,,\n0,1,0,\n1,0,1,\n0,1,0,",
            ",1,0\n1,,1\n0,1,",
            ". x .\nx . x\n. x .",
            "N Y N\nY N Y\nN Y N",
            "0 5 0\n5 0 7\n0 7 0",
            "0\n1 0\n0 1 0",
            "0 1 0\n0 1\n0",
            "My matrix\n\n0 1 0\n1 0 1\n0 1 0",
            "False,True,False\nTrue,False,True\nFalse,True,False",
            ",,,\n,0,1,0\n,1,0,1\n,0,1,0",
        ],
    );
}

#[test]
fn a_row_of_empty_cells_may_be_a_node() {
    all_read("1|2|3|4: 01 12 23", &[",,,\n1,,,\n0,1,,\n0,0,1,", ",1,0,0\n,,1,0\n,,,1\n,,,"]);
    all_read("1|2|3|4: 02 23", &[",,x,\n,,,\nx,,,x\n,,x,"]);
}

#[test]
fn labels_may_stand_on_either_side_and_around_any_corner() {
    all_read(
        PATH,
        &[
            ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0",
            "a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0",
            "from \\ to;a;b;c\na;0;1;0\nb;1;0;1\nc;0;1;0",
            "  a b c\na 0 1 0\nb 1 0 1\nc 0 1 0",
            "\ta\tb\tc\na\t\tx\t\nb\tx\t\tx\nc\t\tx\t",
            "\"a\" \"b\" \"c\"\n\"a\" 0 .5 0\n\"b\" 0 0 2\n\"c\" 0 0 0",
            ",a,b,c\na,,x\nb,,,✓\nc",
            ",a,b,c\na,-,yes,no\nb,yes,self,yes\nc,no,yes,-",
            ",a,b,c\na\nb,1\nc,0,1",
            ",a,b,c\na,F,T,F\nb,T,F,\" T\"\nc,F,T,F",
            "a b c\na 0\nb 1 0\nc 0 1 0",
            "a b c\na 0 1 0\nb 0 1\nc 0",
            "a b c\na 1 0\nb 1\nc",
            ",a,b,c\nc,0,1,0\na,0,1,0\nb,1,0,1",
            "a,b,c\n0,1,0\n1,0,1\n0,1,0",
            "a 0 1 0\nb 1 0 1\nc 0 1 0",
            ",a,b,c\n0,0,1,0\n1,1,0,1\n2,0,1,0",
            ",V1,V2,V3\na,0,1,0\nb,1,0,1\nc,0,1,0",
            ",0,1,2\na,0,1,0\nb,1,0,1\nc,0,1,0",
            "Bank conflicts,,,,\n,,,,\n,,a,b,c\n,a,0,1,0\n,b,1,0,1\n,c,0,1,0\n,,,,",
            "|   | a | b | c |\n|---|---|---|---|\n| a |   | x |   |\n| b | x |   | x |\n| c | | x | |",
        ],
    );
    all_read(
        NUMBERED_PATH,
        &[
            ",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0",
            ",1,2,3\n1,,x,\n2,x,,x\n3,,x,",
            "1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0",
            "n,3,1,2\n1,0,0,1\n2,1,1,0\n3,0,0,1",
            "1,2,3\n0,1,0\n1,0,1\n0,1,0",
        ],
    );
    each_reads(&[
        (",a,b\na,0,1\nb,1,0", "a|b: 01"),
        ("a b\na 0 1\nb 1 0", "a|b: 01"),
        (",x,y,z\nx,,x,\ny,x,,\nz,,,", "x|y|z: 01"),
        (",source,target\nsource,0,1\ntarget,1,0", "source|target: 01"),
        (",0,1\n0,0,1\n1,1,0", "0|1: 01"),
    ]);
}

#[test]
fn a_doubtful_matrix_draws_a_warning() {
    each_warns(&[
        ("1 1 0\n1 1 1\n0 1 1", NUMBERED_PATH, "dropped 3 self loops"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc.,0,1,0", PATH, "\"c.\" was matched by position"),
        (",a,b,c\na,NA,1,0\nb,NA,NA,1\nc,NA,NA,NA", PATH, "f:3: \"NA\" is a missing value"),
        ("0 1 2\n1 0 1\n2 1 0", "1|2|3: 01 02 12", "read as values"),
        ("0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0", NUMBERED_PATH, "read as labels"),
    ]);
}

#[test]
fn a_broken_matrix_is_refused() {
    each_fails(&[
        ("0 1 0\n1 0\n0 1 0", "f:2:3: this row has 2 values, but the matrix has 3 rows"),
        ("0,1,0\n1,0\n0,1,0", "f:2:3: this row has 2 values"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1", "4 values, but the matrix has 3 rows"),
        ("0 1 0\n1 0 1", "3 values, but the matrix has 2 rows"),
        ("0 5 0 0\n5 0 7 0\n0 7 0 0", "4 values"),
        ("0 1 0\n1 0 l\n0 1 0", "f:2:5: expected a number"),
        (",a,b,c\na,0,1,0\nb,1,0,?\nc,0,1,0", "f:3:7: expected a number"),
        (",a,b,c\na,0,1,0\nb,1,0,1", "3 columns and 2 rows"),
        (",a,b,c\na,0,1,0", "3 columns and 1 row"),
        ("a b c\na 0 1 0\nb 1 0 1", "3 columns and 2 rows"),
        (",a,b,c\nb,1,0,1\na,0,1,0\nd,0,1,0", "no column is labelled \"d\""),
        (",a,b,c\na,0,1,0\nb,1,0,1\nb,0,1,0", "a second row \"b\""),
        (",a,b,a\na,0,1,0\nb,1,0,1\na,0,1,0", "a second node \"a\""),
        (",p,q,r\na,0,1,0\nb,1,0,1\nc,0,1,0", "no column is labelled \"a\""),
        ("1\n0 1\n1 0 1", "may or may not include the diagonal"),
        ("  a b c\na   x\nb x   x\nc   x", "this row has 1 value"),
    ]);
}

#[test]
fn a_small_square_names_both_readings() {
    for text in ["0 1\n1 0", "0,1\n0,0", "0 5\n5 0", "a,b\n0,1\n1,0", "0 1 5\n2 0 7\n2 1 0"] {
        each_fails(&[(text, "--format edges"), (text, "--format matrix")]);
    }
    let as_format = |format, extension| summary(&load("0 1\n1 0", format, extension).unwrap());
    assert_eq!(as_format(Some(Format::Edges), ""), "0|1: 01");
    assert_eq!(as_format(Some(Format::Matrix), "edges"), "1|2: 01");
    assert_eq!(as_format(None, "matrix"), "1|2: 01");
    each_reads(&[("0 1\n1 2", "0|1|2: 01 12"), ("0 1", "0|1: 01"), ("0", "0:")]);
}
