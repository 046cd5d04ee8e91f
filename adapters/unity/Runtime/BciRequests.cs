using System;
using System.Collections.Generic;
using System.Linq;

namespace BciSdk
{
    /// <summary>The server's answer to a request.</summary>
    public sealed class BciReply
    {
        /// <summary>The request's name in the protocol, such as "imagine".</summary>
        public string Request { get; internal set; }
        public bool Ok => Reason == null;

        /// <summary>Why it was refused, for a person to read. Null if it was accepted.</summary>
        public string Reason { get; internal set; }

        /// <summary>The stored players' names, in the reply to ListPlayers(). Otherwise it is empty.</summary>
        public IReadOnlyList<string> Players { get; internal set; }

        internal int Id;
        internal double ArrivedAtSeconds;
    }

    /// <summary>
    /// Requests in order. The first is sent until it is answered, and only while frames come. The game's thread adds
    /// them and the socket's thread moves them on.
    /// </summary>
    internal sealed class BciRequests
    {
        const double ResendSeconds = 0.25;
        const int MostSends = 12, MostWaiting = 256;

        // Only the latest of these matters, so a game may set them on every frame without building a backlog.
        static readonly string[] Settings = { "imagine", "budget", "pause", "lock", "want", "fast_forward" };

        readonly List<Request> waiting = new List<Request>();
        readonly Queue<BciReply> replies = new Queue<BciReply>();
        readonly Action<byte[]> send;
        int lastId = Guid.NewGuid().GetHashCode() & 0x3FFFFFFF; // Random, since all clients see all replies.
        double sentAtSeconds;
        bool serverLacksIds;

        public BciRequests(Action<byte[]> send)
        {
            this.send = send;
        }

        /// <summary>Returns the request's id, or 0 if too many are waiting.</summary>
        public int Add(string name, params object[] values)
        {
            lock (waiting)
            {
                if (Settings.Contains(name)) waiting.RemoveAll(each => each.Name == name && each.Sends == 0);
                if (waiting.Count >= MostWaiting) return 0;
                waiting.Add(new Request { Id = ++lastId, Name = name, Values = values.ToArray() });
                return lastId;
            }
        }

        /// <summary>Takes back a request, and says whether that was in time.</summary>
        public bool Withdraw(int id)
        {
            lock (waiting) return waiting.RemoveAll(each => each.Id == id && each.Sends == 0) > 0;
        }

        /// <summary>The oldest reply that had arrived by this time, or null.</summary>
        public BciReply TakeReply(double bySeconds)
        {
            lock (waiting) return replies.Count > 0 && replies.Peek().ArrivedAtSeconds <= bySeconds ? replies.Dequeue() : null;
        }

        public void Take(BciFrame frame, bool isNewRun)
        {
            lock (waiting)
            {
                if (isNewRun) Greet(frame);
                if (frame.State.Player != null) serverLacksIds = false;
                Request first = waiting.FirstOrDefault();
                if (first == null || first.Sends == 0) return;
                BciReply reply = frame.Replies.Find(each => each.Id == first.Id);
                if (reply == null && first.Sends <= MostSends) return;
                waiting.RemoveAt(0);
                if (first.Name == "hello") serverLacksIds = reply == null && frame.State.Player == null;
                else Answer(first, reply == null ? "The server did not answer." : reply.Reason, frame);
            }
        }

        /// <summary>Call it only while the server is heard.</summary>
        public void SendDue(double nowSeconds)
        {
            lock (waiting)
            {
                if (serverLacksIds) SendAll();
                Request first = waiting.FirstOrDefault();
                if (first == null || (first.Sends > 0 && nowSeconds - sentAtSeconds < ResendSeconds)) return;
                first.Sends++;
                sentAtSeconds = nowSeconds;
                send(Encode(first));
            }
        }

        /// <summary>Sends what is left without waiting for replies.</summary>
        public void SendAll()
        {
            lock (waiting)
            {
                foreach (Request each in waiting) send(Encode(each));
                waiting.Clear();
            }
        }

        // A server adds the player to its frames once it has had a request with an id. Version 1.0 never answers one.
        void Greet(BciFrame frame)
        {
            serverLacksIds = false;
            waiting.RemoveAll(each => each.Name == "hello");
            foreach (Request each in waiting) each.Sends = 0;
            if (frame.State.Player == null) waiting.Insert(0, new Request { Id = ++lastId, Name = "hello" });
        }

        void Answer(Request request, string reason, BciFrame frame)
        {
            if (replies.Count == MostWaiting) replies.Dequeue();
            replies.Enqueue(new BciReply
            {
                Id = request.Id,
                Request = request.Name,
                Reason = reason,
                Players = request.Name == "players" ? frame.Players : new List<string>(),
                ArrivedAtSeconds = frame.ArrivedAtSeconds,
            });
        }

        byte[] Encode(Request request) => serverLacksIds
            ? Osc.Write("/bci/" + request.Name, request.Values)
            : Osc.Write("/bci/request", new object[] { request.Id, request.Name }.Concat(request.Values).ToArray());

        sealed class Request
        {
            public int Id, Sends;
            public string Name;
            public object[] Values = new object[0];
        }
    }
}
