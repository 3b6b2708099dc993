"""Each rule of compositing, on tiny definitions whose right pixels can be worked out by hand."""
import numpy as np
import pytest

from support import (
    ALPHA,
    DEFAULT_AVATAR,
    EXAMPLE,
    INVISIBLE,
    SHAPE,
    SHIRT,
    SKIRT,
    UNIVERSAL,
    WHITE,
    bake,
    encode,
    ident,
    noise,
    outfit,
    planes_in,
    stretched,
    wearable,
    write,
)

GRADIENT = np.tile(np.arange(64) * 4, (64, 1))
RED = '<layer name="red" fixed_color="255,0,0,255"/>'
SHIRT_LAYER = '<layer name="shirt" {}><texture local_texture="upper_shirt"/>{}</layer>'


def param(number, body, attributes='value_default="0.5"'):
    return f'<param id="{number}" name="p" {attributes}>{body}</param>'


def colour(*stops, operation="add"):
    values = "".join(f'<value color="{stop}"/>' for stop in stops)
    return f'<param_color operation="{operation}">{values}</param_color>'


@pytest.fixture
def draw(tmp_path):
    def draw_upper(layers, *wearables, images=None, attributes="", extra="", size=64):
        folder = tmp_path / "character"
        write(folder / "avatar_skeleton.xml", "<linden_skeleton/>")
        write(
            folder / "avatar_lad.xml",
            f"""<linden_avatar>
            <driver_parameters><param id="80" name="male" wearable="shape"><param_driver/></param>
            </driver_parameters>{extra}
            <layer_set body_region="upper_body" width="2048" {attributes}>{layers}</layer_set>
            </linden_avatar>""",
        )
        for name, pixels in {"gradient.tga": GRADIENT, **(images or {})}.items():
            write(folder / name, encode(pixels, "TGA"))
        files = [
            write(tmp_path / f"{n}.txt", text)
            for n, text in enumerate((wearable(SHAPE), *wearables))
        ]
        bake(
            tmp_path / "out",
            "--character",
            folder,
            "--assets",
            folder,
            "--format",
            "png",
            "--resolution",
            size,
            *files,
        )
        return planes_in(tmp_path / "out", "upper")

    return draw_upper


def one_pixel(pixels):
    assert (pixels == pixels[0, 0]).all()
    return list(pixels[0, 0])


def test_frame_starts_opaque_black_with_a_full_mask(draw):
    assert one_pixel(draw("", attributes='clear_alpha="false"')) == [0, 0, 0, 255, 255]


def test_blending_changes_alpha_too_unless_it_is_cleared(draw):
    layers = RED + '<layer name="b" fixed_color="0,0,255,51"/>'
    assert one_pixel(draw(layers, attributes='clear_alpha="FALSE"')) == [204, 0, 51, 214, 255]
    assert one_pixel(draw(layers)) == [204, 0, 51, 255, 255]


def test_bump_layers_are_skipped(draw):
    assert one_pixel(draw(RED + '<layer render_pass="bump" fixed_color="9,9,9,255"/>'))[:3] == [
        255,
        0,
        0,
    ]


def test_colour_params_fold_in_order_and_truncate(draw):
    params = (
        param(1, colour("0,0,0,255", "101,201,0,255"))
        + param(2, colour("255,255,255,255", "255,0,255,255", operation="multiply"))
        + param(3, colour("0,0,101,255", operation="blend"))
    )
    assert one_pixel(draw(f"<layer>{params}</layer>"))[:3] == [25, 25, 50]


def test_only_the_first_twenty_colours_count(draw):
    stops = [f"{n},0,0,255" for n in range(25)]
    assert (
        one_pixel(draw(f"<layer>{param(1, colour(*stops), 'value_default=%r' % '1')}</layer>"))[0]
        == 19
    )


def test_a_param_of_the_other_sex_is_at_its_default(draw):
    layer = "<layer>%s</layer>" % param(
        1, colour("0,0,0,255", "255,0,0,255"), 'wearable="shape" sex="male"'
    )
    assert one_pixel(draw(layer, wearable(SHAPE, {1: 1})))[0] == 0
    assert one_pixel(draw(layer, wearable(SHAPE, {1: 1, 80: 1})))[0] == 255


@pytest.mark.parametrize(
    "domain, expected",
    [
        (0, np.where(GRADIENT >= 127, 255, 0)),
        (0.5, np.clip(2 * GRADIENT - 127.5, 0, 255).astype(int)),
    ],
)
def test_ramp_is_the_coverage_and_the_morph_mask(draw, domain, expected):
    ramp = param(1, f'<param_alpha tga_file="gradient.tga" domain="{domain}"/>')
    pixels = draw(
        f'<layer fixed_color="255,255,255,255"><morph_mask morph_name="m"/>{ramp}</layer>'
    )
    assert (pixels[..., 0] == expected).all()
    assert (pixels[..., 4] == 255 * (expected + 1) >> 8).all()


def test_a_clear_layer_still_clears_the_morph_mask(draw):
    layer = f'<layer><morph_mask/>{param(1, colour("9,9,9,0"))}{param(2, "<param_alpha/>")}</layer>'
    assert one_pixel(draw(RED + layer, attributes='clear_alpha="0"')) == [255, 0, 0, 255, 0]


def test_a_grey_mask_draws_black_whatever_the_colour(draw):
    layer = (
        '<layer fixed_color="0,255,0,255"><texture tga_file="gradient.tga"'
        ' file_is_mask="1"/></layer>'
    )
    pixels = draw(RED + layer)
    assert (pixels[..., 0] == 255 - GRADIENT).all() and not pixels[..., 1].any()


def test_alpha_file_and_visibility_masks_multiply(draw):
    layer = '<layer visibility_mask="true"><texture local_texture="upper_alpha"/></layer>'
    pixels = draw(
        layer,
        wearable(ALPHA, {}, {22: ident(1)}),
        attributes='alpha_tga_file="gradient.tga"',
        images={ident(1): np.full((2, 2, 4), 51)},
    )
    assert (pixels[..., 3] == np.round(GRADIENT / 5)).all()


def test_garments_stack_in_order_each_with_its_own_params(draw):
    layer = SHIRT_LAYER.format(
        "", param(1, colour("0,0,255,255", "255,0,0,255"), 'wearable="shirt"')
    )
    red, blue, blank = (
        wearable(SHIRT, {1: value}, {1: texture})
        for value, texture in ((1, WHITE), (0, WHITE), (0, DEFAULT_AVATAR))
    )
    assert one_pixel(draw(layer, red, blue))[:3] == [0, 0, 255]
    assert one_pixel(draw(layer, blue, red, blank))[:3] == [255, 0, 0]


def test_write_all_channels_keeps_even_clear_pixels(draw):
    image = noise(1, 64, 64, 4)
    pixels = draw(
        SHIRT_LAYER.format('write_all_channels="true"', ""),
        wearable(SHIRT, {}, {1: ident(1)}),
        images={ident(1): image},
        attributes='clear_alpha="false"',
    )
    assert (pixels[..., :4] == image).all()


@pytest.mark.parametrize(
    "width, height, size",
    [
        (1, 1, 64),
        (8, 8, 2048),
        (100, 37, 128),
        (256, 256, 64),
        (512, 16, 128),
        (333, 701, 256),
        (255, 256, 256),
    ],
)
def test_images_of_any_size_are_halved_then_stretched(draw, width, height, size):
    image = noise(width, height, width, 3)
    pixels = draw(
        SHIRT_LAYER.format("", ""),
        wearable(SHIRT, {}, {1: ident(1)}),
        images={ident(1): image},
        size=size,
    )
    assert np.abs(pixels[..., :3] - stretched(image, size)).max() < 2.5


@pytest.mark.parametrize("side, expected", [(8, 512), (513, 1024), (1024, 1024), (2100, 2048)])
def test_automatic_size_holds_the_largest_texture(draw, side, expected):
    pixels = draw(
        SHIRT_LAYER.format("", ""),
        wearable(SHIRT, {}, {1: ident(1)}),
        images={ident(1): noise(1, 2, side)},
        size="auto",
    )
    assert pixels.shape == (expected, expected, 5)


def test_slots_are_unused_invisible_or_baked(tmp_path):
    def states(*texts):
        files = [write(tmp_path / f"{n}.txt", text) for n, text in enumerate(texts)]
        bakes = bake(tmp_path / "out", "--resolution", 64, *EXAMPLE, *files)["bakes"]
        for entry in bakes.values():
            assert entry["id"] == {"unused": DEFAULT_AVATAR, "invisible": INVISIBLE}.get(
                entry["state"], entry["id"]
            )
        return "".join(entry["state"][0] for entry in bakes.values())

    assert states() == "bbbbubuuuuu"
    assert (
        states(wearable(SKIRT, {}, {18: WHITE}), wearable(ALPHA, {}, {21: INVISIBLE}))
        == "bbibbbuuuuu"
    )
    assert states(wearable(UNIVERSAL)) == "bbbbubbbbbb"


def test_top_skirt_without_a_texture_shows_the_one_under_it(linden):
    def skirt_of(*skirts):
        body = outfit(*skirts, resolution=64)
        return linden.planes(linden.bake(body)["bakes"]["skirt"])

    red = {921: 1, 922: 0, 923: 0}
    under = wearable(SKIRT, {**red, 858: 1}, {18: WHITE})
    top = wearable(SKIRT, {921: 0, 922: 0, 923: 1, 858: 0.2})
    expected = skirt_of(wearable(SKIRT, {**red, 858: 0.2}, {18: WHITE}))
    assert np.array_equal(skirt_of(under, top), expected)
