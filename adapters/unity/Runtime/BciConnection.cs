using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Threading;

namespace BciSdk
{
    /// <summary>
    /// The socket. Its thread drops repeated and late frames and notes when the others arrived, so that a game that
    /// stalled can tell the stale from the fresh.
    /// </summary>
    internal sealed class BciConnection : IDisposable
    {
        public const double SilenceSeconds = 1.0;
        const int BacklogFrames = 256, WakeMicroseconds = 50000;

        readonly Socket socket;
        readonly Thread thread;
        readonly Stopwatch clock = Stopwatch.StartNew();
        readonly Queue<BciFrame> backlog = new Queue<BciFrame>();
        volatile EndPoint server;
        volatile BciFrame newest;
        volatile bool isClosed;
        int? replacedRun;

        public BciConnection(IPEndPoint local)
        {
            socket = new Socket(local.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            try
            {
                TryOption(() => socket.ExclusiveAddressUse = true);
                socket.Blocking = false;
                socket.Bind(local);
            }
            catch
            {
                socket.Close();
                throw;
            }
            Local = (IPEndPoint)socket.LocalEndPoint;
            Requests = new BciRequests(packet => Send(packet));
            thread = new Thread(Receive) { IsBackground = true, Name = "bcisdk receiver" };
            thread.Start();
        }

        public IPEndPoint Local { get; }
        public BciRequests Requests { get; }
        public double NowSeconds => clock.Elapsed.TotalSeconds;

        /// <summary>For a socket option that is only a precaution. Some platforms and IL2CPP versions throw instead.</summary>
        public static void TryOption(Action set)
        {
            try
            {
                set();
            }
            catch (Exception error) when (error is SocketException || error is NotSupportedException || error is NotImplementedException)
            {
                // The socket works without it.
            }
        }

        public bool IsFresh(BciFrame frame) => frame != null && NowSeconds - frame.ArrivedAtSeconds < SilenceSeconds;

        public void SendDueRequests()
        {
            if (IsFresh(newest)) Requests.SendDue(NowSeconds);
        }

        /// <summary>The oldest frame not yet taken, or null.</summary>
        public BciFrame Take()
        {
            lock (backlog) return backlog.Count > 0 ? backlog.Dequeue() : null;
        }

        /// <summary>Answers whoever sent the newest frame.</summary>
        public bool Send(byte[] packet)
        {
            if (isClosed || server == null) return false;
            try
            {
                return socket.SendTo(packet, server) > 0;
            }
            catch (SocketException)
            {
                return false;
            }
        }

        public void Dispose()
        {
            Requests.SendAll(); // So that a game's last request is not lost.
            isClosed = true;
            thread.Join();
            socket.Close();
        }

        void Receive()
        {
            var buffer = new byte[65536];
            while (!isClosed)
            {
                try
                {
                    SendDueRequests();
                    if (!socket.Poll(WakeMicroseconds, SelectMode.SelectRead)) continue;
                    EndPoint sender = socket.LocalEndPoint;
                    BciFrame frame = BciFrame.Read(buffer, socket.ReceiveFrom(buffer, ref sender));
                    if (frame == null || !Admit(frame)) continue;
                    server = sender;
                    Requests.Take(frame, newest == null || frame.Run != newest.Run);
                    newest = frame;
                    lock (backlog)
                    {
                        if (backlog.Count == BacklogFrames) backlog.Dequeue();
                        backlog.Enqueue(frame);
                    }
                }
                catch (SocketException)
                {
                    Thread.Sleep(1); // Windows reports here that a request found no server.
                }
                catch (ObjectDisposedException)
                {
                    return; // The runtime is shutting down.
                }
            }
        }

        bool Admit(BciFrame frame)
        {
            frame.ArrivedAtSeconds = NowSeconds;
            if (newest != null && frame.Run == newest.Run)
            {
                if (!frame.Follows(newest)) return false;
            }
            else if (newest != null)
            {
                bool isStraggler = frame.Run == replacedRun && IsFresh(newest);
                if (isStraggler) return false;
                replacedRun = newest.Run;
            }
            return true;
        }
    }
}
