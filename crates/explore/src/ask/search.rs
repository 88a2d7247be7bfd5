//! On which points does this kernel fail?

use std::time::Duration;

use positrans_base::meter::{self, Stopped};
use positrans_certify::Property;
use positrans_combinatorics::Limits;
use positrans_kernels::Formula;

use super::answer::{Answer, Asker, RAISE_LIMITS};
use super::findings::describe;
use super::kernel::KernelOptions;
use crate::error::require;
use crate::{Domain, Error, Search, SearchResult, Status};

pub struct SearchOptions<'a> {
    pub kernel: KernelOptions<'a>,
    pub domain: Domain,
    pub max_dim: usize,
    pub max_entry: Option<u64>,
    pub mass: Option<u64>,
    pub budget: Option<Duration>,
    pub property: Property,
    pub certificate: bool,
}

pub fn search(options: &SearchOptions, asker: Asker) -> Result<Answer, Error> {
    let &SearchOptions { domain, max_dim, max_entry, mass, .. } = options;
    require!(domain != Domain::Histograms || mass.is_some(), "--domain histograms needs --mass");
    if max_entry.is_some() && !domain.has_bound() {
        asker.warn("this domain does not use --max-entry");
    }
    if let (Some(formula), Search::EVERY_DIMENSION) =
        (options.kernel.formula.as_deref().and_then(|text| text.parse::<Formula>().ok()), max_dim)
    {
        // This is the fault to name, rather than some option that such a kernel would need.
        formula.require_symmetric().map_err(|error| Error::from(error).at("--max-dim all"))?;
    }
    let mut search = Search::new(options.kernel.build(false, asker)?, domain, max_dim);
    (search.max_entry, search.mass, search.property) =
        (max_entry.unwrap_or(search.max_entry), mass, options.property);
    search.uses_symmetry = true;
    let result = until_stopped(&search, options.budget, asker.limits)?;
    let mut answer = describe(&search, &result);
    if options.certificate {
        answer.attachment = search.certificate(&result, asker.limits)?;
        if answer.attachment.is_none() {
            asker.note("there is no counterexample, so no certificate was written; certify writes one for a matrix that passes");
        }
    }
    Ok(answer)
}

/// The result, or the result so far with the reason for stopping as its obstacle.
fn until_stopped(
    search: &Search,
    budget: Option<Duration>,
    limits: Limits,
) -> Result<SearchResult, Error> {
    let mut so_far = SearchResult::default();
    meter::caption("searching".into());
    let observe = |result: &SearchResult| {
        meter::caption(match result.levels.last() {
            Some(level) if result.status == Status::Refuted => {
                format!("shrinking a counterexample in dimension {}", level.dimension)
            }
            Some(level) => format!("passed {} ({} points)", search.describe(level), level.points),
            None => "searching".into(),
        });
        so_far.clone_from(result);
    };
    let reason = match meter::within(budget, || search.run(limits, observe)) {
        Ok(result) => {
            let mut result = result?;
            result.obstacle =
                result.obstacle.map(|obstacle| format!("{obstacle} ({RAISE_LIMITS})"));
            return Ok(result);
        }
        Err(Stopped::OutOfTime) => "the time budget ran out",
        Err(_) => "it was interrupted",
    };
    Ok(SearchResult { obstacle: Some(reason.into()), ..so_far })
}
