using System.Collections.Generic;

namespace BciSdk
{
    public enum BciSignal { Lost, Ok, Artifact }

    /// <summary>The controls at one moment. It stays fixed until the next poll.</summary>
    public sealed class BciState
    {
        internal readonly Dictionary<string, float> ProbabilityOf = new Dictionary<string, float>();

        /// <summary>The command being held, or null.</summary>
        public string Command { get; internal set; }
        public bool Intentional => Command != null;

        /// <summary>By command. The remainder up to 1 is the probability that the player is resting.</summary>
        public IReadOnlyDictionary<string, float> Probabilities => ProbabilityOf;

        /// <summary>0 to 1, towards the next start or end of a command.</summary>
        public float Charge { get; internal set; }
        public bool SwitchedOn { get; internal set; }

        /// <summary>0 to 1, towards the next change of the switch.</summary>
        public float SwitchCharge { get; internal set; }

        /// <summary>X is right and Y is up. The length is at most 1, and 0 while switched off.</summary>
        public float VelocityX { get; internal set; }
        public float VelocityY { get; internal set; }
        public BciSignal Signal { get; internal set; }

        /// <summary>The false activations accepted a minute, or 0 until the server has accepted a request.</summary>
        public float FalsePerMin { get; internal set; }
        public bool Paused { get; internal set; }
        public bool Locked { get; internal set; }

        /// <summary>Who is playing, or null while the server is not heard.</summary>
        public BciPlayer Player { get; internal set; }

        /// <summary>What to show for a calibration, or null.</summary>
        public BciCalibration Calibration { get; internal set; }

        /// <summary>A command's probability, or 0 if this player does not have it.</summary>
        public float Probability(string command)
        {
            float value;
            return command != null && ProbabilityOf.TryGetValue(command, out value) ? value : 0f;
        }
    }

    /// <summary>The person at the controls, and what their profile can manage.</summary>
    public sealed class BciPlayer
    {
        internal readonly List<string> Ranked = new List<string>();

        /// <summary>Null if no stored player has been picked.</summary>
        public string Name { get; internal set; }

        /// <summary>How well the calibration went, in a word. Null without a profile.</summary>
        public string Grade { get; internal set; }

        /// <summary>"direct" if they can steer with commands, "assisted" if the game should offer choices. Null without a profile.</summary>
        public string Control { get; internal set; }

        /// <summary>The time that a choice of four should take, or null if that is unknown.</summary>
        public float? ChoiceSeconds { get; internal set; }

        /// <summary>Their commands, best first.</summary>
        public IReadOnlyList<string> RankedCommands => Ranked;

        /// <summary>"calibration" or "warm_up" if they should go to the set-up page first, and otherwise null.</summary>
        public string Needs { get; internal set; }

        /// <summary>True for the simulator or a stand-in, which obey Imagine() and Want().</summary>
        public bool Pretend { get; internal set; }
    }

    /// <summary>One moment of a calibration that the game draws itself.</summary>
    public sealed class BciCalibration
    {
        internal readonly Dictionary<string, string> StatusOf = new Dictionary<string, string>();

        public string Phase { get; internal set; } = "";
        public string Title { get; internal set; } = "";
        public string Text { get; internal set; } = "";

        /// <summary>A warning to show beside the text, such as that the radio drops out. Usually empty.</summary>
        public string Notice { get; internal set; } = "";

        /// <summary>The command to cue, or null.</summary>
        public string Command { get; internal set; }

        /// <summary>In this phase. Negative while it waits for Proceed().</summary>
        public float SecondsLeft { get; internal set; }
        public float Progress { get; internal set; }
        public float TotalSecondsLeft { get; internal set; }
        public bool Paused { get; internal set; }
        public float Feedback { get; internal set; }

        /// <summary>Each electrode's status, during the signal check.</summary>
        public IReadOnlyDictionary<string, string> Channels => StatusOf;
    }
}
