"""The usual words of a status, and whether a row that has one counts in each kind of table."""

from planner.domain.demand import Status
from planner.files.values.words import NO, OFF, YES, fold, spellings, squash, word_set, words

HEADERS = word_set("status statut etat zustand estado estatus attendance presence anwesenheit asistencia")
_LIVE = spellings(
    "open, opened, active, approved, accepted, confirmed, released, rel, firm, firmed, planned,"
    " scheduled, new,"
    " created, ok, valid, current, final, in progress, in process, wip, started, not started, in production,"
    " booked, granted, employed, enabled, backorder, overdue, offen, aktiv, genehmigt, bestatigt,"
    " freigegeben,"
    " geplant, ouvert, ouverte, actif, approuve, valide, confirme, confirmee, en cours, planifie, abierto,"
    " activo, aprobado, confirmado, en curso, planificado, neu, angelegt, in arbeit, in bearbeitung, gultig,"
    " bewilligt, approuvee, validee, accepte, acceptee, accorde, planifiee, lance, lancee, nouveau,"
    " nouvelle, abierta, activa, aprobada, confirmada, planificada, aceptado, aceptada, liberado, liberada,"
    " en proceso, nuevo, nueva, vigente"
)
_VOID = spellings(
    "cancelled, canceled, cancel, rejected, refused, denied, declined, withdrawn, deleted, void, voided,"
    " inactive, disabled, obsolete, discontinued, expired, revoked, terminated, resigned, retired, left,"
    " storniert, storno, abgelehnt, geloscht, inaktiv, ausgeschieden, annule, annulee, refuse, refusee,"
    " supprime, inactif, cancelado, cancelada, anulado, rechazado, inactivo,"
    " abgesagt, zuruckgezogen, abgelaufen,"
    " gekundigt, supprimee, rejete, rejetee, expire, expiree, anulada, rechazada, denegado, denegada,"
    " eliminado, eliminada, inactiva, caducado"
)
_DONE = spellings(
    "closed, complete, completed, done, finished, shipped, delivered, fulfilled, invoiced, taken, erledigt,"
    " abgeschlossen, geliefert, cloture, cloturee, termine, terminee, livre, livree, solde, cerrado,"
    " entregado, completado, terminado,"
    " fertig, ausgeliefert, versandt, geschlossen, expedie, expediee, facture,"
    " facturee, soldee, cerrada, entregada, completada, terminada, enviado, enviada, facturado, finalizado"
)
PRESENT = spellings(
    "present, p, attended, worked, working, at work, on time, late, tardy, anwesend, presente, retard"
)
AWAY = spellings(
    "absent, a, abs, absence, away, no show, sick, sickness, sick leave, ill, illness, leave, on"
    " leave, annual"
    " leave, casual leave, paid leave, unpaid leave, medical leave, maternity leave, parental leave,"
    " vacation,"
    " holiday, pto, al, sl, cl, abwesend, krank, urlaub, absente, malade, maladie, conge, conges, cp, rtt,"
    " ausente, enfermo, vacaciones, permiso, krankheit, krankmeldung, elternzeit, arret maladie, conge paye,"
    " conges payes, enferma, enfermedad, baja medica, ausencia"
)
REST = frozenset(map(squash, OFF)) | spellings("weekend, wo, rest day, public holiday")
_EMPLOYED = spellings(
    "full time, part time, permanent, temporary, temp, contract, contractor, probation, cdi, cdd, interim,"
    " interimaire, temps plein, temps partiel, vollzeit, teilzeit, befristet, unbefristet, leiharbeit, fijo,"
    " indefinido, temporal, eventual"
)
_DUE = spellings(
    "history, partial, partly delivered, partially delivered, partially shipped, teilgeliefert, partiel,"
    " parcial, fest, ferme, firme, prognose, vorschau, prevision, pronostico,"
    " pending, forecast, late, delayed, on time, on track, urgent, normal, ordered, processing, en"
    " attente, en"
    " retard, ausstehend, verspatet, dringend, pendiente, retrasado, urgente"
)
FIRM = spellings(
    "firm, firmed, fixed, order, orders, firm order, firm orders, sales order, customer order, call"
    " off, fest,"
    " fix, auftrag, festbedarf, abruf, ferme, commande, firme, en firme, pedido"
)
FORECAST = spellings(
    "forecast, forecasts, fcst, planning, planned, prognose, vorschau, planbedarf, prevision, previsions,"
    " previsionnel, pronostico, previsto"
)
_SAYS_NOTHING_OF_DELIVERY = FORECAST | spellings(
    "active, approved, ok, valid, current, final, enabled, normal, aktiv, genehmigt, gultig, geplant, actif,"
    " approuve, approuvee, valide, validee, planifie, planifiee, activo, activa, aprobado, aprobada, vigente,"
    " planificado, planificada"
)
_STILL_OPEN = spellings(
    "open, opened, backorder, overdue, late, delayed, pending, partial, partly delivered, partially"
    " delivered,"
    " partially shipped, in progress, in process, in production, wip, started, not started, offen,"
    " ausstehend,"
    " verspatet, teilgeliefert, in arbeit, in bearbeitung, ouvert, ouverte, en cours, en attente, en retard,"
    " partiel, abierto, abierta, pendiente, retrasado, parcial, en curso, en proceso"
)
_SKILLED = spellings(
    "qualified, certified, trained, qualifie, forme, qualifiziert, geschult, cualificado, formado"
)
_ALSO = {"forecast": _DUE, "operators": _EMPLOYED, "skills": _SKILLED, "absences": AWAY}


def counts(word: str, kind: str) -> bool | None:
    """None for a word that does not tell. A finished order is no demand, but leave that is taken is leave."""
    word = squash(word)
    if word in _VOID or (kind == "absences" and word in PRESENT | REST):
        return False
    if word in _DONE:
        return kind != "forecast"
    return True if word in _LIVE or word in _ALSO.get(kind, ()) else None


def of_an_order(word: str, is_read: bool, header: str) -> Status | None:
    """What a status, or a yes or no under this header, says of an order."""
    is_flag = fold(word) in YES | NO or not word
    said = set(words(header)) if is_flag else {squash(word)}
    if not is_read:
        return "delivered" if said & _DONE or (is_flag and said & _STILL_OPEN) else "cancelled"
    if not word or said & _SAYS_NOTHING_OF_DELIVERY:
        return None
    if "history" in said:
        return "history"
    return "open" if said & _STILL_OPEN or (is_flag and said & _DONE) else "confirmed"


def flag_counts(word: str, said_yes: bool, kind: str) -> bool | None:
    """Under a header that is such a word. What is not `firm` or not `taken` may well count."""
    word, verdict = squash(word), counts(word, kind)
    if verdict is None or said_yes:
        return verdict
    if not verdict:
        return True
    return False if word in _DECISIVE or (kind == "absences" and word in _NOT_THERE) else None


_NOT_THERE = spellings("absent, absence, away, abwesend, ausente")
_DECISIVE = spellings(
    "open, active, approved, valid, enabled, employed, offen, aktiv, genehmigt, actif, approuve,"
    " activo, aprobado"
)
