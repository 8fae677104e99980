//! Matches the quotes of a text as m4 would, at every level.

use super::node::{Kind, Node};

/// The maximum number of pairs that are found.
const MAX_PAIRS: usize = 200_000;

/// An opening quote and the closing quote that m4 matches with it, each as its offset.
pub struct Pair {
    pub open: usize,
    pub close: Option<usize>,
    /// The index of the pair that encloses this one.
    pub outer: Option<usize>,
}

/// Appends the pairs of quotes in a node to `pairs`, in the order in which they open.
pub fn add_pairs(text: &[u8], node: &Node, quotes @ [open, close]: [&[u8]; 2], pairs: &mut Vec<Pair>) {
    match &node.kind {
        Kind::Call(call) => call
            .arguments
            .iter()
            .flat_map(|argument| &argument.nodes)
            .for_each(|node| add_pairs(text, node, quotes, pairs)),
        Kind::String { .. } => {
            let (text, mut position, mut innermost) =
                (&text[..node.range.end], node.range.start, None::<usize>);
            while position < text.len() && pairs.len() < MAX_PAIRS {
                if let Some(index) =
                    innermost.filter(|_| !close.is_empty() && text[position..].starts_with(close))
                {
                    (pairs[index].close, innermost) = (Some(position), pairs[index].outer);
                    position += close.len();
                } else if text[position..].starts_with(open) {
                    pairs.push(Pair { open: position, close: None, outer: innermost.replace(pairs.len()) });
                    position += open.len();
                } else {
                    position += 1;
                }
            }
        }
        _ => {}
    }
}
