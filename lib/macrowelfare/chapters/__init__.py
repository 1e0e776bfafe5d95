"""One module a chapter, named as in book/, each holding that chapter's `CONTRACT`."""
