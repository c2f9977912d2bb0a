"""A private certificate authority, for servers that the tests start on loopback."""

import ssl
from datetime import timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from planner.store.tables.columns import now

_DAY = timedelta(days=1)


def server_tls(folder):
    """For 127.0.0.1. It writes `authority.pem` as plain `openssl req -x509` would: with no key usage."""
    key, own_key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    issuer, subject = map(x509.Name.from_rfc4514_string, ("CN=plant", "CN=server"))
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8

    def signed(name, holder, extension):
        draft = x509.CertificateBuilder(issuer, name, holder.public_key(), 1, now() - _DAY, now() + _DAY)
        return draft.add_extension(extension, critical=False).sign(key, hashes.SHA256()).public_bytes(pem)

    (folder / "authority.pem").write_bytes(signed(issuer, key, x509.BasicConstraints(True, None)))
    (folder / "server.pem").write_bytes(
        signed(subject, own_key, x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]))
        + own_key.private_bytes(pem, form, serialization.NoEncryption())
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(folder / "server.pem")
    return tls
