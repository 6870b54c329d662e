"""The statistics that a run and a sweep both have."""

from abc import ABC, abstractmethod

from dropflow._table import Table


class Statistics(ABC):
    """Each method gives the columns of `dropflow report` with the flag of its name.

    A sweep's have the rows of all its cases, each with the case's name and values. With `errors`, each
    mean NAME has its standard error, NAME_error. What a run cannot give raises ValueError.
    """

    @abstractmethod
    def _report(self, **flags: object) -> Table: ...

    def steps(self) -> Table:
        """Return a row for each accepted step, saved as a snapshot or not."""
        return self._report(steps=True)

    def profile(
        self, bins: int, after: float | None = None, *, errors: bool = False, frames: int | None = None
    ) -> Table:
        """Return `y`, `area_fraction` and `velocity_x` in equal layers, as means over x and time.

        The velocity takes a solve for each snapshot, of which `frames` is the most to use.
        """
        return self._report(profile=bins, after=after, errors=errors, frames=frames)

    def displacement(self, after: float | None = None, *, errors: bool = False) -> Table:
        """Return the centroids' mean square displacement `msd_y` for each `lag`."""
        return self._report(displacement=True, after=after, errors=errors)

    def harmonic(self, omega: float | str, after: float, *, errors: bool = False) -> Table:
        """Return `storage_modulus` and `loss_modulus` at omega, which is a number or a constant's name."""
        return self._report(harmonic=omega, after=after, errors=errors)

    def sizes(self, bins: int, after: float | None = None, *, errors: bool = False) -> Table:
        """Return the `count` of drops in equal classes of `radius`, for each snapshot or as means."""
        return self._report(sizes=bins, after=after, errors=errors)

    def drop_means(self, after: float, *, errors: bool = False) -> Table:
        """Return a row for each drop, with its means over its life from `after` on."""
        return self._report(drops=True, after=after, errors=errors)

    def particle_means(self, after: float, *, errors: bool = False) -> Table:
        """Return a row for each rigid particle, with its means from `after` on."""
        return self._report(particles=True, after=after, errors=errors)
