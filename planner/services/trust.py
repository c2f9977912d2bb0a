"""Whose certificates the service trusts when it calls out: the system's authorities, and `SSL_CERT_FILE`."""

import os
import ssl
from contextlib import suppress

import truststore


def tls_context() -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # So that the file may hold just the authority that issued the certificate.
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    if file := os.environ.get("SSL_CERT_FILE"):
        with suppress(OSError):
            context.load_verify_locations(file)
    return context


def about_authorities() -> str:
    """For when a certificate is refused. OpenSSL passes over a file that it cannot load without a word."""
    if not (file := os.environ.get("SSL_CERT_FILE")):
        return "to trust a private authority, point SSL_CERT_FILE at its certificate"
    try:
        ssl.create_default_context(cafile=file)
    except OSError as error:
        return f"SSL_CERT_FILE cannot be read as PEM certificates: {error.strerror}"
    return "it was checked against SSL_CERT_FILE"
