gapi: "1.0"
files_root: .
vlnv: "a:b:soc-banks:0"
parameters: {graph: soc.toml, name: banks, design: arbiter, hold: 4}
