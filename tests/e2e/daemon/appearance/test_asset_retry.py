"""An asset that has just been saved may reach the grid after the viewer's post."""
from capability import LOST, TEXTS, ids_for, post, worn_ids
from robust import reply
from support import SHIRT, encode, noise, wearable


def test_an_asset_that_is_late_is_waited_for_and_one_that_is_lost_only_once(kilnd, grid):
    def asked():
        return sum(LOST in call.path for call in grid.calls)

    texture = encode(noise(2, 8, 8))
    garment = wearable(SHIRT, {}, {1: LOST})
    grid.wear(garment, "@401")
    daemon = kilnd("--asset-cache", 0)
    gappy = post(daemon)
    assert asked() > 2
    grid.calls.clear()
    assert worn_ids(post(daemon)) == worn_ids(gappy) and asked() == 1

    grid.assets[LOST] = texture
    mended = post(daemon)
    assert "missing_assets" not in mended and not mended["provisional"]
    assert worn_ids(mended) == ids_for(daemon, *TEXTS, garment) != worn_ids(gappy)

    grid.calls.clear()
    grid.answer = lambda call: (
        reply(status=404) if LOST in call.path and asked() < 3 else grid.answer_plainly(call)
    )
    assert worn_ids(post(daemon)) == worn_ids(mended)
