//! A fill-reducing order of elimination: nested dissection of the graph of blocks.

use std::sync::{Mutex, PoisonError};

/// METIS draws on the C library's one random sequence, so calls at once would not be repeatable.
static METIS: Mutex<()> = Mutex::new(());

/// The blocks in the order to eliminate them. Each clique lists blocks that are all coupled.
pub(crate) fn elimination_order(sizes: &[usize], cliques: &[Vec<usize>]) -> Vec<usize> {
    let mut membership = vec![Vec::new(); sizes.len()];
    for (clique, blocks) in cliques.iter().enumerate() {
        blocks.iter().for_each(|&block| membership[block].push(clique));
    }
    // Blocks of the same cliques, such as the nodes along an element's side, go together. Those
    // of one clique only go first, as they cause no fill. Both shrink the graph to dissect.
    let mut blocks: Vec<usize> = (0..sizes.len()).collect();
    blocks.sort_by_key(|&block| &membership[block]);
    let groups = blocks.chunk_by(|&a, &b| membership[a] == membership[b]);
    let (inner, shared): (Vec<_>, Vec<_>) =
        groups.partition(|group| membership[group[0]].len() < 2);

    let mut members = vec![Vec::new(); cliques.len()];
    for (vertex, group) in shared.iter().enumerate() {
        membership[group[0]].iter().for_each(|&clique| members[clique].push(vertex));
    }
    let weights = shared.iter().map(|group| group.iter().map(|&block| sizes[block]).sum());
    let dissected = dissect(&neighbours(shared.len(), &members), weights);
    let groups = inner.into_iter().chain(dissected.into_iter().map(|vertex| shared[vertex]));
    postorder(groups.flatten().copied().collect(), &membership, cliques.len())
}

/// For each vertex, the others that share a clique with it, rising.
pub(super) fn neighbours(count: usize, cliques: &[Vec<usize>]) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); count];
    for clique in cliques {
        for &a in clique {
            lists[a].extend(clique.iter().filter(|&&b| b != a).map(|&b| b as u32));
        }
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    lists
}

fn dissect(graph: &[Vec<u32>], weights: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut edges: Vec<i32> = graph.iter().flatten().map(|&vertex| vertex as i32).collect();
    let natural = || (0..graph.len()).collect();
    if edges.is_empty() {
        return natural();
    }
    let mut starts = vec![0];
    starts.extend(graph.iter().scan(0, |end, list| {
        *end += list.len() as i32;
        Some(*end)
    }));
    let mut weights: Vec<i32> = weights.map(|weight| weight as i32).collect();
    let (mut order, mut inverse) = (vec![0; graph.len()], vec![0; graph.len()]);
    let _alone = METIS.lock().unwrap_or_else(PoisonError::into_inner);
    #[cfg(unix)]
    let _handlers = Handlers::save();
    // SAFETY: the arrays describe a symmetric graph without loops in the layout that METIS
    // documents, both outputs have a place for each vertex, and null selects default options.
    let status = unsafe {
        metis_sys::METIS_NodeND(
            &mut (graph.len() as i32),
            starts.as_mut_ptr(),
            edges.as_mut_ptr(),
            weights.as_mut_ptr(),
            std::ptr::null_mut(),
            order.as_mut_ptr(),
            inverse.as_mut_ptr(),
        )
    };
    if status != metis_sys::rstatus_et_METIS_OK {
        return natural();
    }
    order.into_iter().map(|vertex| vertex as usize).collect()
}

/// METIS sets handlers for SIGTERM and SIGABRT, and puts the old ones back without their flags, so
/// that they work only once. Dropped, this puts them back whole. Meanwhile SIGTERM is kept from the
/// thread, where METIS would take it for an error of its own.
#[cfg(unix)]
struct Handlers {
    actions: [(libc::c_int, libc::sigaction); 2],
    mask: libc::sigset_t,
}

#[cfg(unix)]
impl Handlers {
    fn save() -> Self {
        // SAFETY: all of it is plain data that the calls fill in.
        unsafe {
            let (mut term, mut mask) = (std::mem::zeroed(), std::mem::zeroed());
            libc::sigemptyset(&mut term);
            libc::sigaddset(&mut term, libc::SIGTERM);
            libc::pthread_sigmask(libc::SIG_BLOCK, &term, &mut mask);
            let actions = [libc::SIGTERM, libc::SIGABRT].map(|signal| {
                let mut action = std::mem::zeroed();
                libc::sigaction(signal, std::ptr::null(), &mut action);
                (signal, action)
            });
            Self { actions, mask }
        }
    }
}

#[cfg(unix)]
impl Drop for Handlers {
    fn drop(&mut self) {
        // SAFETY: this sets only what was there before.
        unsafe {
            for (signal, action) in &self.actions {
                libc::sigaction(*signal, action, std::ptr::null_mut());
            }
            libc::pthread_sigmask(libc::SIG_SETMASK, &self.mask, std::ptr::null_mut());
        }
    }
}

/// An order with the same fill in which every subtree of the elimination tree is contiguous.
fn postorder(order: Vec<usize>, membership: &[Vec<usize>], cliques: usize) -> Vec<usize> {
    let count = order.len();
    // A clique joins its blocks in a chain of the tree, so each need only meet the one before.
    let mut latest: Vec<Option<usize>> = vec![None; cliques];
    let mut ancestor: Vec<usize> = (0..count).collect();
    let mut children = vec![Vec::new(); count];
    for (position, &block) in order.iter().enumerate() {
        for &clique in &membership[block] {
            let Some(mut earlier) = latest[clique].replace(position) else { continue };
            while earlier != position {
                let next = std::mem::replace(&mut ancestor[earlier], position);
                if next == earlier {
                    children[position].push(earlier);
                    break;
                }
                earlier = next;
            }
        }
    }
    let mut pending: Vec<usize> = (0..count).filter(|&i| ancestor[i] == i).collect();
    let mut reversed = Vec::with_capacity(count);
    while let Some(position) = pending.pop() {
        reversed.push(order[position]);
        children[position].sort_unstable();
        pending.extend(&children[position]);
    }
    reversed.reverse();
    reversed
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_handler_of_sigterm_is_left_as_it_was() {
        let flags = || {
            let _alone = METIS.lock().unwrap();
            Handlers::save().actions.map(|(_, action)| action.sa_flags & libc::SA_RESETHAND)
        };
        elimination_order(&[1; 4], &[vec![0, 1], vec![1, 2], vec![2, 3], vec![3, 0]]);
        assert_eq!(flags(), [0, 0]);
    }
}
