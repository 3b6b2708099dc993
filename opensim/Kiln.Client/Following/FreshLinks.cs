using System;
using System.Collections.Generic;

namespace Kiln.Client;

/// <summary>
/// The outfit links that a viewer has just been sent in full. Firestorm fetches each of them again,
/// and if it removes one before it reads the answer, the answer puts the link back in the viewer
/// alone. So that one fetch goes unanswered, which costs the viewer nothing.
/// </summary>
public sealed class FreshLinks
{
    /// <summary>More than any outfit has. A viewer that does not fetch costs only so many.</summary>
    public const int Limit = 256;

    private readonly List<Guid> _links = [];

    public void Add(Guid link)
    {
        lock (_links)
        {
            if (_links.Count == Limit)
            {
                _links.RemoveAt(0);
            }
            _links.Add(link);
        }
    }

    /// <summary>Whether this fetch of an item is to go unanswered. A later one is answered.</summary>
    public bool Withhold(Guid item)
    {
        lock (_links)
        {
            return _links.Remove(item);
        }
    }
}
