"""Signing in, tokens, and what the floor sees."""

PAGES = {
    "display": {"floor.my_day", "floor.wall", "sign_in.sign_out"},
    "planner": {"access.revoke_day_link"},
    "anyone": {
        *("floor.linked_day", "sign_in.to_provider", "sign_in.from_provider"),
        "static",
        *("sign_in.form", "sign_in.with_link", "sign_in.with_token"),
    },
    "admin": {"access.revoke_day_links", "access.show", *("access.create", "access.link", "access.revoke")},
}
API = {
    "display": {"floor.get_wall", "floor.get_my_day"},
    "planner": {"access.get_day_link", "access.revoke_day_link"},
    "anyone": {"api_docs.swagger", *("api_docs.document", "api_docs.page", "api_docs.static")},
    "admin": {
        *("access.create_token", "access.get_token", "access.list_changes"),
        *("access.list_tokens", "access.revoke_token"),
    },
}
