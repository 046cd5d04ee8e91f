using System;
using System.Collections.Generic;

namespace BciSdk
{
    /// <summary>One bundle from the server: the whole state, and the events since the bundle before.</summary>
    internal sealed class BciFrame
    {
        const string ProbabilityAddress = "/bci/probability/";

        public int Run, Sequence;
        public double ArrivedAtSeconds;
        public readonly BciState State = new BciState();
        public readonly List<KeyValuePair<string, string>> Events = new List<KeyValuePair<string, string>>();
        public readonly List<BciReply> Replies = new List<BciReply>();
        public readonly List<string> Players = new List<string>();
        public readonly ChoiceFields Choice = new ChoiceFields();
        public string SetupUrl;
        bool isNumbered, isWhole;

        BciPlayer Player => State.Player ?? (State.Player = new BciPlayer());
        BciCalibration Calibration => State.Calibration ?? (State.Calibration = new BciCalibration());

        /// <summary>The frame in a datagram, or null if there is none.</summary>
        public static BciFrame Read(byte[] bytes, int length)
        {
            var frame = new BciFrame();
            try
            {
                foreach (OscMessage message in Osc.ReadBundle(bytes, length)) frame.Take(message);
            }
            catch (FormatException)
            {
                return null;
            }
            return frame.isNumbered && frame.isWhole ? frame : null;
        }

        /// <summary>Sequence numbers wrap from int.MaxValue to 0.</summary>
        public bool Follows(BciFrame earlier)
        {
            int ahead = unchecked(Sequence - earlier.Sequence) & int.MaxValue;
            return ahead > 0 && ahead < 1 << 30;
        }

        void Take(OscMessage message)
        {
            object[] values = message.Values;
            switch (message.Address + " " + message.Types)
            {
                case "/bci/frame ii":
                    Run = (int)values[0];
                    Sequence = (int)values[1];
                    isNumbered = true;
                    break;
                case "/bci/command s":
                    State.Command = NameOrNull(values[0]);
                    break;
                case "/bci/charge f":
                    State.Charge = (float)values[0];
                    break;
                case "/bci/switch i":
                    State.SwitchedOn = (int)values[0] != 0;
                    break;
                case "/bci/switch_charge f":
                    State.SwitchCharge = (float)values[0];
                    break;
                case "/bci/velocity ff":
                    State.VelocityX = (float)values[0];
                    State.VelocityY = (float)values[1];
                    break;
                case "/bci/signal s":
                    string signal = (string)values[0];
                    State.Signal = signal == "ok" ? BciSignal.Ok
                        : signal == "artifact" ? BciSignal.Artifact : BciSignal.Lost;
                    isWhole = true;
                    break;
                case "/bci/event ssfi":
                    Events.Add(new KeyValuePair<string, string>((string)values[0], NameOrNull(values[1])));
                    break;
                case "/bci/settings fii":
                    State.FalsePerMin = (float)values[0];
                    State.Paused = (int)values[1] != 0;
                    State.Locked = (int)values[2] != 0;
                    break;
                case "/bci/calibration/prompt ssss":
                    Calibration.Phase = (string)values[0];
                    Calibration.Title = (string)values[1];
                    Calibration.Text = (string)values[2];
                    Calibration.Command = NameOrNull(values[3]);
                    break;
                case "/bci/calibration/time fffi":
                    Calibration.SecondsLeft = (float)values[0];
                    Calibration.Progress = (float)values[1];
                    Calibration.TotalSecondsLeft = (float)values[2];
                    Calibration.Paused = (int)values[3] != 0;
                    break;
                case "/bci/calibration/notice s":
                    Calibration.Notice = (string)values[0];
                    break;
                case "/bci/calibration/feedback f":
                    Calibration.Feedback = (float)values[0];
                    break;
                case "/bci/calibration/channel ss":
                    Calibration.StatusOf[(string)values[0]] = (string)values[1];
                    break;
                case "/bci/reply isis":
                    Replies.Add(new BciReply { Id = (int)values[0], Reason = (int)values[2] != 0 ? null : (string)values[3] });
                    break;
                case "/bci/players/name s":
                    Players.Add((string)values[0]);
                    break;
                case "/bci/setup s":
                    SetupUrl = LocalPageOrNull((string)values[0]);
                    break;
                case "/bci/player sssfsi":
                    Player.Name = NameOrNull(values[0]);
                    Player.Grade = NameOrNull(values[1]);
                    Player.Control = NameOrNull(values[2]);
                    Player.ChoiceSeconds = (float)values[3] < 0f ? (float?)null : (float)values[3];
                    Player.Needs = NameOrNull(values[4]);
                    Player.Pretend = (int)values[5] != 0;
                    break;
                case "/bci/player/command s":
                    Player.Ranked.Add((string)values[0]);
                    break;
                case "/bci/choice isfffis":
                    Choice.Id = (int)values[0];
                    Choice.Phase = PhaseNamed((string)values[1]);
                    Choice.SecondsLeft = (float)values[2];
                    Choice.PhaseSeconds = (float)values[3];
                    Choice.Progress = (float)values[4];
                    Choice.ResultIndex = (int)values[5];
                    break;
                case "/bci/choice/cues ss":
                    Choice.Cues = (string)values[0];
                    Choice.NextCues = (string)values[1];
                    break;
                case "/bci/choice/option isssf":
                    Choice.BeliefOf[(int)values[0]] = (float)values[4];
                    break;
                default:
                    if (message.Types == "f" && message.Address.StartsWith(ProbabilityAddress, StringComparison.Ordinal))
                    {
                        string command = Uri.UnescapeDataString(message.Address.Substring(ProbabilityAddress.Length));
                        State.ProbabilityOf[command] = (float)values[0];
                        Choice.Commands.Add(command);
                    }
                    break;
            }
        }

        static BciChoicePhase PhaseNamed(string name) => name == "cue" ? BciChoicePhase.Cue
            : name == "rest" ? BciChoicePhase.Rest : name == "done" ? BciChoicePhase.Done : BciChoicePhase.Waiting;

        // A game opens it in the browser, so it must be a page on this machine whoever sent the packet.
        static string LocalPageOrNull(string address)
        {
            Uri page;
            bool isLocal = Uri.TryCreate(address, UriKind.Absolute, out page) && page.Scheme == "http" && page.IsLoopback;
            return isLocal ? page.AbsoluteUri : null;
        }

        static string NameOrNull(object value) => (string)value == "" ? null : (string)value;
    }
}
