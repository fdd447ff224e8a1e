"""Pictures drawn in the browser, so that they can follow a drag. The browser code is in web/."""
