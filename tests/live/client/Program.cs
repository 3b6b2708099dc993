using System;
using System.Collections.Concurrent;
using System.IO;
using System.Net;
using System.Threading;
using OpenMetaverse;
using OpenMetaverse.StructuredData;

namespace Kiln.Live;

/// <summary>
/// Hosts any number of logins for client_process.py. Each line of input is a request in JSON,
/// with an "id", a "viewer" and what to "do". Each line of output is the reply with that "id", or
/// an "event" of a viewer.
/// </summary>
internal static class Program
{
    private static readonly StreamWriter Output = new(Console.OpenStandardOutput());
    private static readonly ConcurrentDictionary<string, Session> Sessions = new();

    private static void Main()
    {
        // libopenmetaverse logs to the console.
        Console.SetOut(Console.Error);

        // It also blocks pool threads, and holds a connection for each event queue.
        ThreadPool.SetMinThreads(256, 256);
        Settings.MAX_HTTP_CONNECTIONS = 1024;
        ServicePointManager.DefaultConnectionLimit = 1024;

        while (Console.ReadLine() is string line)
        {
            var request = (OSDMap)OSDParser.DeserializeJson(line);
            new Thread(() => Answer(request)).Start();
        }
        Environment.Exit(0);
    }

    private static void Answer(OSDMap request)
    {
        OSDMap reply = [];
        try
        {
            Run(request, reply);
        }
        catch (Exception error)
        {
            reply["error"] = error.ToString();
        }
        reply["id"] = request["id"];
        Print(reply);
    }

    private static void Run(OSDMap request, OSDMap reply)
    {
        if (request["do"].AsString() == "decode")
        {
            Decoders.Decode(request["file"]);
            return;
        }
        Session session = Sessions.GetOrAdd(request["viewer"], NewSession);
        session.Run(request, reply);
    }

    private static Session NewSession(string viewer) => new(report =>
    {
        report["viewer"] = viewer;
        Print(report);
    });

    private static void Print(OSDMap message)
    {
        string line = OSDParser.SerializeJsonString(message, true);
        lock (Output)
        {
            Output.WriteLine(line);
            Output.Flush();
        }
    }
}
