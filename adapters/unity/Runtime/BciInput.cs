using System;
using System.Collections.Generic;
using System.IO;
using System.Net.Sockets;
using UnityEngine;
using UnityEngine.Events;

namespace BciSdk
{
    [Serializable]
    public sealed class CommandEvent : UnityEvent<string> { }

    /// <summary>One player's brain-computer interface. It updates before other scripts, on the main thread.</summary>
    [AddComponentMenu("Input/BCI Input")]
    [DefaultExecutionOrder(-100)]
    public sealed class BciInput : MonoBehaviour
    {
        static readonly BciState NoSignal = new BciState();

        [Tooltip("The port given to bcisdk serve --osc. A change applies when the component is next enabled.")]
        public int port = 9000;

        [Tooltip("127.0.0.1 hears this machine only. 0.0.0.0 hears the whole network.")]
        public string address = "127.0.0.1";

        [Header("Starting the server")]
        [Tooltip("Start a server on a free port when this component is enabled, and stop it when it is disabled.")]
        public bool launchServer;

        [Tooltip("The folder from bcisdk bundle, or the bcisdk program. A relative path starts beside Assets, or beside the built game.")]
        public string serverPath = BciServer.UsualFolder;

        [Tooltip("Whose profile to use. If it is empty, it is whoever was last picked on the set-up page.")]
        public string player = "";

        [Tooltip("More flags for bcisdk serve, one word in each element.")]
        public string[] serverArguments = new string[0];

        [Tooltip("Open the set-up page once if the launched server's player needs a calibration or a warm-up.")]
        public bool openSetupWhenNeeded = true;

        [Tooltip("Gets the reason when the server cannot start, or stops by itself.")]
        public CommandEvent onServerFailed = new CommandEvent();

        [Header("Choices")]
        public CommandEvent onChosen = new CommandEvent();

        [Header("Commands, like buttons")]
        public CommandEvent onControlStarted = new CommandEvent();
        public CommandEvent onControlEnded = new CommandEvent();

        [Header("The switch, like a throttle")]
        public UnityEvent onSwitchOn = new UnityEvent();
        public UnityEvent onSwitchOff = new UnityEvent();

        [Header("Signal")]
        public UnityEvent onArtifactStarted = new UnityEvent();
        public UnityEvent onArtifactEnded = new UnityEvent();
        public UnityEvent onSignalLost = new UnityEvent();
        public UnityEvent onSignalRestored = new UnityEvent();
        public UnityEvent onLocked = new UnityEvent();
        public UnityEvent onUnlocked = new UnityEvent();

        readonly HashSet<string> started = new HashSet<string>(), ended = new HashSet<string>();
        BciServer server;
        bool hasOfferedSetup, wantsSetupPage;

        /// <summary>For talking back. Null while the component is disabled or its port is taken.</summary>
        public BciReceiver Receiver { get; private set; }
        public BciState State => Receiver?.State ?? NoSignal;
        public Vector2 Velocity => new Vector2(State.VelocityX, State.VelocityY);

        /// <summary>The latest choice from Receiver.Choose(), or null.</summary>
        public BciChoice Choice => Receiver?.Choice;

        /// <summary>Why the launched server is not running, or null.</summary>
        public string ServerFailure { get; private set; }

        public bool GetCommand(string command) => State.Intentional && State.Command == command;
        public bool GetCommandDown(string command) => started.Contains(command);
        public bool GetCommandUp(string command) => ended.Contains(command);

        /// <summary>Opens the set-up page in the player's browser, as soon as the server has said where it is.</summary>
        public void OpenSetupPage() => wantsSetupPage = true;

        void OnEnable()
        {
            try
            {
                Receiver = launchServer ? new BciReceiver(0) : new BciReceiver(port, address);
            }
            catch (Exception error) when (error is SocketException || error is FormatException || error is ArgumentException)
            {
                Debug.LogError(
                    $"bcisdk cannot listen on {address}:{port} ({error.Message}). " +
                    "Close the program that has this port, or choose another here and in bcisdk serve --osc.", this);
                return;
            }
            Receiver.ControlStarted += command => { started.Add(command); onControlStarted.Invoke(command); };
            Receiver.ControlEnded += command => { ended.Add(command); onControlEnded.Invoke(command); };
            Receiver.SwitchOn += onSwitchOn.Invoke;
            Receiver.SwitchOff += onSwitchOff.Invoke;
            Receiver.ArtifactStarted += onArtifactStarted.Invoke;
            Receiver.ArtifactEnded += onArtifactEnded.Invoke;
            Receiver.SignalLost += onSignalLost.Invoke;
            Receiver.SignalRestored += onSignalRestored.Invoke;
            Receiver.Locked += onLocked.Invoke;
            Receiver.Unlocked += onUnlocked.Invoke;
            Receiver.Chosen += onChosen.Invoke;
            Receiver.Replied += reply =>
            {
                if (!reply.Ok) Debug.LogWarning($"bcisdk refused {reply.Request}: {reply.Reason}", this);
            };
            if (launchServer) Launch();
        }

        void Update()
        {
            ForgetEdges();
            Receiver?.Poll();
            if (server != null) WatchServer();
            if (!wantsSetupPage || Receiver?.SetupUrl == null) return;
            wantsSetupPage = false;
            Application.OpenURL(Receiver.SetupUrl);
        }

        void Launch()
        {
            ServerFailure = null;
            hasOfferedSetup = false;
            // The data folder is beside the game, or on macOS inside it.
            string beside = Path.Combine(Application.dataPath, "..");
            try
            {
                string program = BciServer.Find(serverPath, beside, Path.Combine(beside, ".."));
                server = new BciServer(Receiver, program, player, serverArguments);
            }
            catch (Exception error) when (error is IOException || error is ArgumentException)
            {
                Fail(error.Message);
            }
        }

        void WatchServer()
        {
            if (openSetupWhenNeeded && !hasOfferedSetup && State.Player?.Needs != null && State.Calibration?.Phase != "starting")
            {
                hasOfferedSetup = wantsSetupPage = true;
            }
            if (ServerFailure == null && !server.IsRunning) Fail(server.Failure);
        }

        void Fail(string reason)
        {
            ServerFailure = reason;
            Debug.LogError(reason, this);
            onServerFailed.Invoke(reason);
        }

        // Unity calls this on leaving play mode, on quitting and before reloading scripts, so the port is always freed.
        void OnDisable()
        {
            server?.Dispose();
            server = null;
            BciReceiver closing = Receiver;
            Receiver = null;
            closing?.Dispose();
            ForgetEdges();
        }

        void ForgetEdges()
        {
            started.Clear();
            ended.Clear();
        }
    }
}
