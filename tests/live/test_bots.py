"""Kiln's bakes without the add-on: a bot on a stock region, and OpenSim's own decoders."""
import numpy as np

from looks import check_height, check_seen_as_stock, look_of
from residents import new_outfit, universal
from support import outfit, picture, psnr, write

LEAST_DECIBELS = 40


def test_a_bot_on_a_stock_region_is_dressed_by_kilns_message(grid, log_in):
    kilnd = grid.start_daemon("for-bots", "--store-bakes", "agents")
    observer = log_in(grid.resident(), "Stock")
    resident = grid.resident()
    bot = log_in(resident, "Stock")
    bot.call("dress_bot", kiln=kilnd.url, assets=[item.asset_id for item in resident.links])
    look = look_of(grid, resident.texts)
    check_seen_as_stock(observer, resident.id, look)
    check_height(grid.simulator_of("Stock"), resident.id, look)


def test_both_of_opensims_decoders_read_the_bakes(grid, client, tmp_path):
    texts = grid.resident([*new_outfit(), universal()]).texts
    bakes = grid.reference.bake(outfit(*texts))["bakes"]
    for slot in ("head", "upper", "lower", "eyes", "hair", "leftarm", "aux1"):
        expected = grid.reference.planes(bakes[slot])
        file = write(tmp_path / slot, grid.reference.get(bakes[slot]["j2c"]).ok().body)
        client.call("decode", file=str(file))

        # CSJ2K's bitmap has a wrong top row with Linden's encoder settings too.
        by_csj2k = picture(file.with_suffix(".png"))
        assert psnr(by_csj2k[1:], expected[1:, :, :4]) >= LEAST_DECIBELS, slot
        planes = np.fromfile(file.with_suffix(".raw"), np.uint8).reshape(5, *expected.shape[:2])
        assert psnr(np.dstack(planes), expected) >= LEAST_DECIBELS, slot
