//! What a page is told, and where its nodes stand.
