// Runs the component as Unity would, reports what it delivers to a test's port, and takes orders from there.
using System;
using System.Linq;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
using System.Text;
using System.Threading;
using BciSdk;

static class Probe
{
    static readonly UdpClient Test = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
    static readonly BciInput Bci = new BciInput { port = 0 };
    static Thread main;

    static void Main(string[] arguments)
    {
        main = Thread.CurrentThread;
        Test.Connect(IPAddress.Loopback, int.Parse(arguments[0]));
        Bci.onControlStarted.AddListener(command => Report("control_started " + command + (Bci.GetCommandDown(command) ? "" : " without its edge")));
        Bci.onControlEnded.AddListener(command => Report("control_ended " + command + (Bci.GetCommandUp(command) ? "" : " without its edge")));
        Bci.onSwitchOn.AddListener(() => Report("switch_on"));
        Bci.onSwitchOff.AddListener(() => Report("switch_off"));
        Bci.onArtifactStarted.AddListener(() => Report("artifact_started"));
        Bci.onArtifactEnded.AddListener(() => Report("artifact_ended"));
        Bci.onSignalLost.AddListener(() => Report("signal_lost"));
        Bci.onSignalRestored.AddListener(() => Report("signal_restored"));
        Bci.onLocked.AddListener(() => Report("locked"));
        Bci.onUnlocked.AddListener(() => Report("unlocked"));
        Bci.onChosen.AddListener(option => Report("chosen " + option));
        Bci.onServerFailed.AddListener(reason => Report("failed " + reason));
        UnityEngine.Application.OpenURL = url => Report("opened " + url);
        Enable();
        for (var before = new string[0]; ; Thread.Sleep(16))
        {
            Call("Update");
            string[] now = { Describe(Bci.State.Player), Describe(Bci.Choice), Describe(Bci.State) };
            foreach (string line in now.Except(before)) Report(line);
            before = now;
            IPEndPoint sender = null;
            if (Test.Available > 0) Obey(Encoding.UTF8.GetString(Test.Receive(ref sender)));
        }
    }

    static void Enable()
    {
        Call("OnEnable");
        Bci.Receiver.Replied += reply =>
        {
            Report($"reply {reply.Request}|{(reply.Ok ? 1 : 0)}|{reply.Reason}");
            if (reply.Players.Count > 0) Report("players " + string.Join("|", reply.Players));
        };
        Report("port " + Bci.Receiver.Port);
    }

    static void Obey(string order)
    {
        string[] words = order.Split('|').Skip(1).ToArray();
        BciReceiver receiver = Bci.Receiver;
        Report("obeying " + order);
        if (order == "stall") Thread.Sleep(3000);
        if (order == "close") Call("OnDisable");
        if (order == "talk")
        {
            receiver.Imagine("left", "füße");
            receiver.SetBudget(2.5f);
            receiver.SetPaused(true);
            receiver.SetLocked(false);
            receiver.Calibrate(3f, "left");
            receiver.FindCommands();
            receiver.Proceed();
            receiver.CancelCalibration();
        }
        switch (order.Split('|')[0])
        {
            case "players":
                receiver.SetPlayer("Zoë");
                receiver.WarmUp();
                receiver.FastForward(true);
                receiver.ListPlayers();
                break;
            case "imagine": receiver.Imagine(words); break;
            case "spam": for (int budget = 1; budget <= 1000; budget++) receiver.SetBudget(budget); break;
            case "choose": receiver.Choose(words, words.Select((word, index) => index + 1f), 0.25f); break;
            case "choose_many": receiver.Choose(Enumerable.Range(0, 1000).Select(index => index.ToString().PadLeft(64, 'é'))); break;
            case "want": Bci.Choice.Want(words[0]); break;
            case "cancel_choice": Bci.Choice.Cancel(); break;
            case "launch":
                Call("OnDisable");
                Bci.launchServer = true;
                Bci.serverPath = words[0];
                Bci.player = words[1];
                Bci.serverArguments = words.Skip(2).ToArray();
                Enable();
                break;
        }
        Report("obeyed " + order);
    }

    static string Describe(BciState state)
    {
        BciCalibration shown = state.Calibration;
        string held = string.Join("+", state.Probabilities.Keys.Where(Bci.GetCommand));
        string probabilities = string.Join(",", state.Probabilities.Select(each => each.Key + ":" + Percent(each.Value)));
        string calibration = shown == null ? "" : string.Join(",", shown.Phase, shown.Title, shown.Text, shown.Command,
            Percent(shown.SecondsLeft), Percent(shown.Progress), Percent(shown.Feedback), string.Join("+", shown.Channels.Values), shown.Notice);
        return "state " + string.Join("|", state.Signal.ToString().ToLower(), held, state.SwitchedOn ? 1 : 0,
            Percent(Bci.Velocity.x), Percent(Bci.Velocity.y), Percent(state.Charge), Percent(state.SwitchCharge),
            probabilities, Percent(state.FalsePerMin), calibration);
    }

    static string Describe(BciPlayer player) => "player " + (player == null ? "" : string.Join("|", player.Name ?? "",
        player.Grade, player.Control, player.ChoiceSeconds ?? -1, player.Needs, player.Pretend ? 1 : 0,
        string.Join(",", player.RankedCommands), Bci.Receiver.SetupUrl));

    static string Describe(BciChoice choice) => "choice " + (choice == null ? "" : string.Join("|",
        choice.Phase.ToString().ToLower(), choice.Result, choice.Reason, Percent(choice.SecondsLeft),
        Percent(choice.PhaseSeconds), Percent(choice.Progress), string.Join(",", choice.Options.Take(4).Select(option =>
            $"{choice.Cue(option)}:{(choice.HasNextCues ? choice.NextCue(option) : "?")}:{Percent(choice.Belief(option))}"))));

    static int Percent(float share) => (int)Math.Round(100 * share);

    static void Call(string message) =>
        typeof(BciInput).GetMethod(message, BindingFlags.Instance | BindingFlags.NonPublic).Invoke(Bci, null);

    static void Report(string line)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(Thread.CurrentThread == main ? line : "off the main thread");
        Test.Send(bytes, bytes.Length);
    }
}
