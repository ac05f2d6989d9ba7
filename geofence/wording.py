"""Numbers as people read them."""

MINUS = "\u2212"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """'1 trip', '1,200 trips', '2 fixes'."""
    plural = plural or noun + ("es" if noun.endswith(("x", "s")) else "s")
    return f"{count:,} {noun if count == 1 else plural}"


def number(value: float, digits: int = 2, *, sign: bool = False) -> str:
    """Fixed decimals with a real minus sign, and never a negative zero."""
    return f"{round(value, digits) + 0.0:{'+' if sign else ''},.{digits}f}".replace("-", MINUS)


def brief(value: float) -> str:
    """Up to four decimals, without trailing zeros."""
    return number(value, 4).rstrip("0").rstrip(".")


def money(value: float, currency: str) -> str:
    text = number(value, 2 if abs(value) >= 0.01 or value == 0 else 3)
    return MINUS + currency + text[1:] if text.startswith(MINUS) else currency + text


def percent(share: float) -> str:
    """Small shares get decimals, so that they do not read as zero."""
    decimals = 2 if 0.00005 <= share < 0.001 else 1 if 0.001 <= share < 0.01 else 0
    return f"{share:.{decimals}%}"


def clock(seconds: float) -> str:
    """m:ss, or h:mm:ss from one hour on."""
    minutes, second = divmod(int(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute}:{second:02}"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    if seconds >= 6000:
        return f"{seconds / 3600:.1f} h"
    minutes, rest_s = divmod(round(seconds), 60)
    return f"{minutes} min {rest_s} s" if rest_s and minutes < 10 else f"{seconds / 60:.0f} min"
