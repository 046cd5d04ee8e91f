using System;
using System.Collections.Generic;
using System.Linq;
using System.Net;

namespace BciSdk
{
    /// <summary>
    /// Receives `bcisdk serve` over OSC, in any .NET program. Events are raised only inside Poll() and Dispose(), on
    /// the caller's thread. Every start gets its end, whatever the network loses.
    /// </summary>
    public sealed class BciReceiver : IDisposable
    {
        readonly BciConnection connection;
        readonly Queue<Action> pending = new Queue<Action>();
        BciFrame last;
        int? run;
        string held;
        bool isOn, isLocked, isDisposed;
        BciSignal signal;

        /// <param name="port">0 picks a free one.</param>
        /// <param name="address">Use "0.0.0.0" for a server on another machine.</param>
        /// <exception cref="System.Net.Sockets.SocketException">The port is taken.</exception>
        public BciReceiver(int port = 9000, string address = "127.0.0.1")
        {
            connection = new BciConnection(new IPEndPoint(IPAddress.Parse(address), port));
        }

        public event Action<string> ControlStarted, ControlEnded;
        public event Action SwitchOn, SwitchOff, ArtifactStarted, ArtifactEnded, SignalLost, Locked, Unlocked;

        /// <summary>Raised for the first signal too.</summary>
        public event Action SignalRestored;

        /// <summary>The server's answer to each request, with the reason for a refusal.</summary>
        public event Action<BciReply> Replied;

        /// <summary>Raised with the option when a choice has a result.</summary>
        public event Action<string> Chosen;

        public int Port => connection.Local.Port;
        public BciState State { get; private set; } = new BciState();

        /// <summary>Whether the server had been heard within a second of the last poll.</summary>
        public bool Connected => last != null;

        /// <summary>The set-up page's address, or null unless a server with --web is connected.</summary>
        public string SetupUrl => last?.SetupUrl;

        /// <summary>The latest choice, or null.</summary>
        public BciChoice Choice { get; private set; }

        /// <summary>Where a server on this machine should send.</summary>
        internal string Endpoint => connection.Local.Address.Equals(IPAddress.Any) ? "127.0.0.1:" + Port
            : connection.Local.Address.Equals(IPAddress.IPv6Any) ? "[::1]:" + Port : connection.Local.ToString();

        /// <summary>Refreshes State and Choice, and raises the events since the last call. It never blocks.</summary>
        public void Poll()
        {
            if (isDisposed) return;
            for (BciFrame frame; (frame = connection.Take()) != null; last = frame)
            {
                if (run != null && frame.Run != run)
                {
                    Release();
                    Choice?.Restart();
                }
                run = frame.Run;
                TakeReplies(frame.ArrivedAtSeconds);
                if (connection.IsFresh(frame)) Apply(frame);
            }
            if (last != null && !connection.IsFresh(last)) Release();
            RaisePending();
        }

        /// <summary>Ends whatever is held, cancels the choice and frees the port.</summary>
        public void Dispose()
        {
            if (isDisposed) return;
            isDisposed = true;
            Choice?.Cancel();
            connection.Dispose();
            SignalLost = null; // Closing is not a fault to tell the player about.
            Release();
            RaisePending();
        }

        /// <summary>Starts a choice, and cancels any earlier one. Draw it until it is no longer Active.</summary>
        /// <param name="options">Distinct names.</param>
        /// <param name="prior">A weight for each option. With null, all are equally likely.</param>
        /// <param name="wrong">The tolerated share of wrong results. More is quicker.</param>
        /// <exception cref="ArgumentException">An option is null, or the prior has another length.</exception>
        public BciChoice Choose(IEnumerable<string> options, IEnumerable<float> prior = null, float wrong = 0.05f)
        {
            var choice = new BciChoice(connection.Requests, options.ToArray(), prior?.ToArray(), wrong);
            Choice?.End();
            Choice = choice;
            if (isDisposed) choice.End();
            else choice.Start();
            return choice;
        }

        // Requests wait until the server is heard, and are obeyed in order. Each returns false if it cannot be queued.

        /// <summary>What the simulator or stand-in imagines from now on. No argument is rest.</summary>
        public bool Imagine(params string[] commands) => Request("imagine", commands);

        /// <summary>Sets the false activations to accept a minute, from 0.01 to 60.</summary>
        public bool SetBudget(float falsePerMin) => Request("budget", falsePerMin);

        /// <summary>A pause releases everything and decides nothing.</summary>
        public bool SetPaused(bool paused) => Request("pause", paused ? 1f : 0f);

        /// <summary>Like a pause, but the player's lock gesture can undo it.</summary>
        public bool SetLocked(bool locked) => Request("lock", locked ? 1f : 0f);

        /// <summary>Changes to that player, and adds them if they are new.</summary>
        public bool SetPlayer(string name) => Request("player", name ?? "");

        /// <summary>Asks for the stored players' names, which arrive in the reply's Players.</summary>
        public bool ListPlayers() => Request("players");

        /// <summary>Starts a calibration; draw State.Calibration. With 0 minutes, the server chooses.</summary>
        public bool Calibrate(float minutes = 0f, params string[] commands) =>
            Request("calibrate", new object[] { minutes }.Concat(commands).ToArray());

        /// <summary>Like Calibrate(), but tries several movements first and goes on with the player's best.</summary>
        public bool FindCommands(float minutes = 0f, params string[] candidates) =>
            Request("find_commands", new object[] { minutes }.Concat(candidates).ToArray());

        /// <summary>Starts a short calibration that fits the profile to today.</summary>
        public bool WarmUp() => Request("warm_up");

        /// <summary>Moves a waiting calibration on, or dismisses its verdict.</summary>
        public bool Proceed() => Request("proceed");
        public bool CancelCalibration() => Request("cancel");

        /// <summary>Runs a simulator's or stand-in's calibration faster than real time.</summary>
        public bool FastForward(bool on) => Request("fast_forward", on ? 1f : 0f);

        /// <summary>Ahead of the queue. False if no server has been heard.</summary>
        internal bool AskToQuit() => connection.Send(Osc.Write("/bci/quit", new object[0]));

        bool Request(string name, params object[] values)
        {
            if (isDisposed || connection.Requests.Add(name, values) == 0) return false;
            connection.SendDueRequests();
            return true;
        }

        void TakeReplies(double bySeconds)
        {
            while (true)
            {
                BciReply reply = connection.Requests.TakeReply(bySeconds);
                if (reply == null) return;
                Choice?.Take(reply);
                pending.Enqueue(() => Replied?.Invoke(reply));
            }
        }

        void Release()
        {
            last = null;
            Choice?.Take(last);
            Settle(new BciState());
        }

        void Apply(BciFrame frame)
        {
            if (signal == BciSignal.Lost) SetSignal(frame.State.Signal);
            // The state alone would miss a start and an end that share a frame.
            foreach (KeyValuePair<string, string> each in frame.Events)
            {
                if (each.Key == "control_started" || each.Key == "control_ended") Hold(null);
                if (each.Key == "control_started") Hold(each.Value);
                if (each.Key == "switch_on" || each.Key == "switch_off") Switch(false);
                if (each.Key == "switch_on") Switch(true);
            }
            Settle(frame.State);
            BciChoice choice = Choice;
            if (choice == null || !choice.Active) return;
            choice.Take(frame);
            if (choice.Result != null) pending.Enqueue(() => Chosen?.Invoke(choice.Result));
        }

        void Settle(BciState state)
        {
            State = state;
            Hold(state.Command);
            Switch(state.SwitchedOn);
            if (state.Locked != isLocked) pending.Enqueue(() => (state.Locked ? Locked : Unlocked)?.Invoke());
            isLocked = state.Locked;
            SetSignal(state.Signal);
        }

        void Hold(string command)
        {
            string before = held;
            if (command == before) return;
            if (before != null) pending.Enqueue(() => ControlEnded?.Invoke(before));
            if (command != null) pending.Enqueue(() => ControlStarted?.Invoke(command));
            held = command;
        }

        void Switch(bool on)
        {
            if (on != isOn) pending.Enqueue(() => (on ? SwitchOn : SwitchOff)?.Invoke());
            isOn = on;
        }

        void SetSignal(BciSignal next)
        {
            if (next == signal) return;
            if (signal == BciSignal.Lost) pending.Enqueue(() => SignalRestored?.Invoke());
            if (signal == BciSignal.Artifact) pending.Enqueue(() => ArtifactEnded?.Invoke());
            if (next == BciSignal.Artifact) pending.Enqueue(() => ArtifactStarted?.Invoke());
            if (next == BciSignal.Lost) pending.Enqueue(() => SignalLost?.Invoke());
            signal = next;
        }

        // If a listener throws, the events behind it wait for the next poll.
        void RaisePending()
        {
            while (pending.Count > 0) pending.Dequeue()();
        }
    }
}
