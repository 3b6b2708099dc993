using Kiln.Client;

namespace Kiln.Region;

/// <summary>
/// What observers are shown of one resident. The core reads a presence first and sends it later, so
/// its message could follow a newer one. Here the two are one step, and the newest is always last.
/// </summary>
/// <param name="isHeld">Whether nothing is shown yet, since there is nothing but a cloud.</param>
internal sealed class Display(bool isHeld)
{
    private readonly object _lock = new();
    private bool _isHeld = isHeld;
    private (byte[] VisualParams, byte[] TextureEntry, int CofVersion)? _look;

    /// <param name="cofVersion">Null if this is not Kiln's look.</param>
    public delegate void Sender(byte[] visualParams, byte[] textureEntry, int? cofVersion);

    public void Set(Appearance look)
    {
        // Stock regions relay what they are given, and must not send viewers to a bake service.
        byte[] visualParams = ServerBakes.Mark(look.VisualParams, serverBaked: false);
        byte[] textureEntry = Faces.ToEntry(look.Textures).GetBakesBytes();
        lock (_lock)
        {
            _look = (visualParams, textureEntry, look.CofVersion);
        }
    }

    public void Release()
    {
        lock (_lock)
        {
            _isHeld = false;
        }
    }

    /// <summary>Sends Kiln's look or, until there is one, what the core has read.</summary>
    public void ShowTo(Sender send, byte[] visualParams, byte[] textureEntry)
    {
        lock (_lock)
        {
            if (_look is { } look)
            {
                send(look.VisualParams, look.TextureEntry, look.CofVersion);
            }
            else if (!_isHeld)
            {
                send(visualParams, textureEntry, null);
            }
        }
    }
}
