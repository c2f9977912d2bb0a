"""Signing in, tokens, and what the floor sees."""

PAGES = {
    "anyone": {"static", *("sign_in.form", "sign_in.with_link", "sign_in.with_token")},
    "viewer": {"sign_in.sign_out"},
    "admin": {"access.show", *("access.create", "access.link", "access.revoke")},
}
API = {
    "anyone": {"api_docs.swagger", *("api_docs.document", "api_docs.page", "api_docs.static")},
    "admin": {
        *("access.create_token", "access.get_token", "access.list_changes"),
        *("access.list_tokens", "access.revoke_token"),
    },
}
