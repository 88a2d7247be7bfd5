//! What the other positrans libraries stand on. Only the [`meter`] is meant for their users.

#[doc(hidden)]
pub mod bigint;
#[doc(hidden)]
pub mod integers;
pub mod meter;
#[doc(hidden)]
pub mod threads;
