"""The errors and warnings that the package raises on purpose."""


class InputError(ValueError):
    """The data or a setting cannot be used. The message names the cause and the way out."""


class InputTypeError(InputError, TypeError):
    """Data of the wrong type, for which scikit-learn's users expect a TypeError."""


class NoFeaturesWarning(UserWarning):
    """λ is so large that every weight is zero, so there are no clusters."""


class NoSamplesError(InputError, AttributeError):
    """A model that was saved without its samples was asked about them."""


class NewRowsWarning(UserWarning):
    """New rows had missing values, or values not seen before. The message says what became of them."""


def reason_of(error: Exception) -> str:
    """Why a file could not be used, without the error's number and the path."""
    return getattr(error, "strerror", None) or str(error)
