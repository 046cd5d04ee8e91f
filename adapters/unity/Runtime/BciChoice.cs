using System;
using System.Collections.Generic;
using System.Linq;
using System.Text;

namespace BciSdk
{
    /// <summary>Waiting lasts until the server starts the choice, and while it is paused, locked or without signal.</summary>
    public enum BciChoicePhase { Waiting, Cue, Rest, Done }

    /// <summary>A choice among options, which gathers evidence over several cues. Each poll updates it.</summary>
    public sealed class BciChoice
    {
        const int PacketBytes = 7000; // The server takes 8,192.
        const int OptionOverheadBytes = 10; // Padding, a weight and two type tags.
        const string CueDigits = "0123456789abcdefg"; // Rest, and then each command.

        readonly BciRequests requests;
        readonly Dictionary<string, int> indexOf = new Dictionary<string, int>();
        readonly List<int> ids = new List<int>();
        readonly float[] prior;
        readonly float wrong;
        ChoiceFields shown = new ChoiceFields();
        bool isAccepted, isHeard;

        internal BciChoice(BciRequests requests, string[] options, float[] prior, float wrong)
        {
            if (options.Contains(null)) throw new ArgumentException("An option is null. Give each a name.");
            if (prior != null && prior.Length != options.Length)
            {
                throw new ArgumentException($"The prior has {prior.Length} weights for {options.Length} options.");
            }
            this.requests = requests;
            this.prior = prior;
            this.wrong = wrong;
            Options = options;
            for (int index = 0; index < options.Length; index++) indexOf[options[index]] = index;
        }

        public IReadOnlyList<string> Options { get; }

        /// <summary>False once an option is chosen, or the choice is cancelled, replaced or refused.</summary>
        public bool Active { get; private set; } = true;

        /// <summary>The chosen option, or null.</summary>
        public string Result { get; private set; }

        /// <summary>Why the server refused the choice, or null.</summary>
        public string Reason { get; private set; }
        public BciChoicePhase Phase => !Active ? BciChoicePhase.Done : isHeard ? shown.Phase : BciChoicePhase.Waiting;

        /// <summary>0 to 1, towards a result.</summary>
        public float Progress => Result == null ? shown.Progress : 1f;

        /// <summary>The seconds left of this phase.</summary>
        public float SecondsLeft => IsCurrent ? shown.SecondsLeft : 0f;

        /// <summary>The whole length of this phase.</summary>
        public float PhaseSeconds => IsCurrent ? shown.PhaseSeconds : 0f;

        /// <summary>True near the end of a rest, when the coming cues are known.</summary>
        public bool HasNextCues => IsCurrent && shown.NextCues != "";

        bool IsCurrent => Active && isHeard;

        /// <summary>The command that a player who wants this option should imagine now, or null for rest.</summary>
        public string Cue(string option) => CommandIn(shown.Cues, option);

        /// <summary>While HasNextCues is true, what Cue(option) will be next.</summary>
        public string NextCue(string option) => CommandIn(shown.NextCues, option);

        /// <summary>The probability so far, 0 to 1, that the player wants this option.</summary>
        public float Belief(string option)
        {
            int index;
            float belief;
            if (option == null || !indexOf.TryGetValue(option, out index)) return 0f;
            if (shown.BeliefOf.TryGetValue(index, out belief)) return belief;
            return Math.Max(1f - shown.BeliefOf.Values.Sum(), 0f) / Math.Max(Options.Count - shown.BeliefOf.Count, 1);
        }

        /// <summary>Makes the simulator or a stand-in follow this option's cues. Null stops that.</summary>
        public void Want(string option)
        {
            if (Active) requests.Add("want", option == null ? new object[0] : new object[] { option });
        }

        /// <summary>Ends it with no result.</summary>
        public void Cancel()
        {
            if (!Active) return;
            if (!requests.Withdraw(ids.Last())) requests.Add("cancel_choice");
            End();
        }

        /// <summary>Asks the server for it, in as many packets as the options need.</summary>
        internal void Start()
        {
            ids.Clear();
            isAccepted = false;
            var values = new List<object>();
            for (int index = 0, first = 0, bytes = 0; index < Options.Count; index++)
            {
                int size = Encoding.UTF8.GetByteCount(Options[index]) + OptionOverheadBytes;
                if (bytes > 0 && bytes + size > PacketBytes)
                {
                    ids.Add(requests.Add("options", new object[] { first }.Concat(values).ToArray()));
                    values.Clear();
                    first = index;
                    bytes = 0;
                }
                bytes += size;
                values.Add(Options[index]);
                if (prior != null) values.Add(prior[index]);
            }
            ids.Add(requests.Add("choose", new object[] { wrong }.Concat(values).ToArray()));
            if (ids.Contains(0)) Take(new BciReply { Reason = "Too many requests are waiting for the server." });
        }

        /// <summary>A restarted server knows nothing of the choice, so it begins again.</summary>
        internal void Restart()
        {
            if (!Active) return;
            shown = new ChoiceFields();
            if (!isAccepted && ids.Count == 1) return; // Its request is still on the way.
            foreach (int id in ids) requests.Withdraw(id);
            Start();
        }

        internal void Take(BciReply reply)
        {
            if (!Active || !ids.Contains(reply.Id)) return;
            isAccepted = reply.Ok && reply.Id == ids.Last();
            Reason = reply.Reason;
            if (!reply.Ok) End();
        }

        /// <param name="frame">Null when the server falls silent.</param>
        internal void Take(BciFrame frame)
        {
            isHeard = frame != null;
            if (frame == null || !Active) return;
            if (frame.Choice.Id == ids.Last())
            {
                shown = frame.Choice;
                Result = Options.ElementAtOrDefault(shown.ResultIndex);
                if (shown.Phase == BciChoicePhase.Done) End();
            }
            else if (isAccepted) End();
        }

        internal void End()
        {
            foreach (int id in ids) requests.Withdraw(id);
            Active = false;
        }

        string CommandIn(string codes, string option)
        {
            int index;
            if (!IsCurrent || option == null || !indexOf.TryGetValue(option, out index)) return null;
            return index < codes.Length ? shown.Commands.ElementAtOrDefault(CueDigits.IndexOf(codes[index]) - 1) : null;
        }
    }

    /// <summary>What one frame says of a choice. Cues have one digit for each option.</summary>
    internal sealed class ChoiceFields
    {
        public readonly List<string> Commands = new List<string>();
        public readonly Dictionary<int, float> BeliefOf = new Dictionary<int, float>();
        public int Id, ResultIndex = -1;
        public BciChoicePhase Phase;
        public float SecondsLeft, PhaseSeconds, Progress;
        public string Cues = "", NextCues = "";
    }
}
