using System;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
using System.Threading;
using OpenMetaverse;

namespace Kiln.Live;

/// <summary>
/// Opens a region's socket in libopenmetaverse's place. Its own code makes a Windows call that
/// throws on .NET 8 elsewhere, and can change the order of packets that arrive together.
/// </summary>
internal static class Circuit
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    public static void Open(Simulator region)
    {
        if (region.IsRunning)
        {
            return;
        }
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        typeof(UDPBase).GetField("udpSocket", Hidden)!.SetValue(region, socket);
        typeof(UDPBase).GetField("shutdownFlag", Hidden)!.SetValue(region, false);
        new Thread(() => Receive(region, socket)) { IsBackground = true }.Start();
    }

    public static void Send(Simulator region, byte[] packet)
    {
        var socket = (Socket)typeof(UDPBase).GetField("udpSocket", Hidden)!.GetValue(region)!;
        socket.SendTo(packet, region.IPEndPoint);
    }

    private static void Receive(Simulator region, Socket socket)
    {
        MethodInfo deliver = typeof(UDPBase).GetMethod("PacketReceived", Hidden)!;
        while (region.IsRunning)
        {
            var buffer = new UDPPacketBuffer();
            try
            {
                buffer.DataLength = socket.ReceiveFrom(buffer.Data, ref buffer.RemoteEndPoint);
                deliver.Invoke(region, [buffer]);
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                // The library has closed the socket, or the region has gone.
            }
            catch (TargetInvocationException error)
            {
                Console.Error.WriteLine(error.InnerException);
            }
        }
    }
}
