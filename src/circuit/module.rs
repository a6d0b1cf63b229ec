//! A cell as plain data: signals, registers, and one expression for each driven signal.

/// How many bits a signal has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Width {
    Bits(usize),
    /// The instance's parameter `DEGREE`: mostly a bit for each neighbour.
    Degree,
}

pub(crate) const BIT: Width = Width::Bits(1);

/// What a [`Signal`] is to its module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Input,
    Output,
    Wire,
    Constant(u128),
    /// `x_q`, which takes the wire `x_d` at each clock edge.
    Register(ResetValue),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ResetValue {
    Number(u128),
    /// The instance's parameter `D0`.
    Priority,
}

#[derive(Debug, Clone)]
pub(crate) struct Signal {
    pub name: String,
    pub width: Width,
    pub role: Role,
}

impl Signal {
    /// The name of the wire that a register takes.
    pub fn register_input(&self) -> String {
        format!("{}_d", self.name.strip_suffix("_q").unwrap_or(&self.name))
    }
}

/// An operator on two operands of one width.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    And,
    Or,
    Xor,
    Add,
    Equal,
    /// Of unsigned numbers.
    Greater,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Expr {
    Signal(String),
    /// As wide as its context.
    Number(u128),
    Not(Box<Expr>),
    All(Box<Expr>),
    Any(Box<Expr>),
    /// One bit of a vector.
    Bit(String, usize),
    /// Zeros come in at the top.
    ShiftRight(Box<Expr>, usize),
    /// By as many places as the second says.
    ShiftLeft(Box<Expr>, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// The condition, then the values when it is 1 and 0.
    Choose(Box<Expr>, Box<Expr>, Box<Expr>),
}

impl Expr {
    /// The signals that this reads.
    pub fn reads(&self) -> Vec<&str> {
        match self {
            Self::Signal(name) | Self::Bit(name, _) => vec![name],
            Self::Number(_) => Vec::new(),
            Self::Not(a) | Self::All(a) | Self::Any(a) | Self::ShiftRight(a, _) => a.reads(),
            Self::Binary(_, a, b) | Self::ShiftLeft(a, b) => [a.reads(), b.reads()].concat(),
            Self::Choose(a, b, c) => [a.reads(), b.reads(), c.reads()].concat(),
        }
    }
}

/// A continuous assignment.
#[derive(Debug, Clone)]
pub(crate) struct Assignment {
    pub comment: Option<String>,
    pub target: String,
    pub value: Expr,
}

/// One kind of cell. It has a clock and a reset if it has a register.
#[derive(Debug, Clone)]
pub(crate) struct Module {
    pub signals: Vec<Signal>,
    pub assignments: Vec<Assignment>,
}

impl Module {
    /// Panics if there is no such signal: the Rust compiler has checked every name in a block.
    pub fn signal(&self, name: &str) -> &Signal {
        let found = self.signals.iter().find(|signal| signal.name == name);
        found.unwrap_or_else(|| panic!("a cell uses {name}, which it does not declare"))
    }

    /// What drives an output or a wire.
    pub fn value(&self, name: &str) -> &Expr {
        let found = self.assignments.iter().find(|assignment| assignment.target == name);
        &found.unwrap_or_else(|| panic!("a cell never drives {name}")).value
    }

    pub fn ports(&self) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(|signal| matches!(signal.role, Role::Input | Role::Output))
    }

    pub fn registers(&self) -> impl Iterator<Item = (&Signal, ResetValue)> {
        self.signals.iter().filter_map(|signal| match signal.role {
            Role::Register(reset) => Some((signal, reset)),
            _ => None,
        })
    }

    /// The register that holds priority, if this cell has one.
    pub fn priority(&self) -> Option<&Signal> {
        self.registers().find(|(_, reset)| *reset == ResetValue::Priority).map(|(signal, _)| signal)
    }

    pub fn has_clock(&self) -> bool {
        self.registers().next().is_some()
    }

    pub fn has_degree(&self) -> bool {
        self.signals.iter().any(|signal| signal.width == Width::Degree)
    }

    /// The width of `expr`, unless it takes that of its context.
    pub fn width(&self, expr: &Expr) -> Option<Width> {
        match expr {
            Expr::Signal(name) => Some(self.signal(name).width),
            Expr::Number(_) => None,
            Expr::Not(a) | Expr::ShiftRight(a, _) | Expr::ShiftLeft(a, _) => self.width(a),
            Expr::All(_)
            | Expr::Any(_)
            | Expr::Bit(..)
            | Expr::Binary(Operator::Equal | Operator::Greater, ..) => Some(BIT),
            Expr::Binary(_, a, b) | Expr::Choose(_, a, b) => self.width(a).or(self.width(b)),
        }
    }
}
