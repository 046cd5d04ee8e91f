using System;
using System.Linq;
using BciSdk;
using UnityEngine;

/// <summary>
/// Add this to an empty GameObject in a new scene, run `bcisdk serve`, and press Play. A player with direct control
/// steers the ball, and every player can send it to a corner with a choice.
/// </summary>
[RequireComponent(typeof(BciInput))]
public class BciBall : MonoBehaviour
{
    static readonly string[] Corners = { "Top left", "Top right", "Bottom left", "Bottom right" };
    const float PanelWidth = 440f;

    public float unitsPerSecond = 3f;
    public float reach = 4f;

    BciInput bci;
    Transform ball;
    Vector3? destination;

    bool IsChoosing => bci.Choice != null && bci.Choice.Active;
    bool IsAssisted => bci.State.Player?.Control == "assisted";
    bool IsPretend => bci.State.Player != null && bci.State.Player.Pretend;

    void Start()
    {
        Application.runInBackground = true; // Keep playing while the terminal or the set-up page has the focus.
        bci = GetComponent<BciInput>();
        ball = GameObject.CreatePrimitive(PrimitiveType.Sphere).transform;
        bci.onControlStarted.AddListener(command => Debug.Log("Started " + command));
        bci.onChosen.AddListener(GoTo);
    }

    void Update()
    {
        float distance = unitsPerSecond * Time.deltaTime;
        if (destination != null)
        {
            ball.position = Vector3.MoveTowards(ball.position, destination.Value, distance);
            if (ball.position == destination.Value) destination = null;
        }
        else if (!IsChoosing && !IsAssisted)
        {
            ball.position = Vector3.ClampMagnitude(ball.position + new Vector3(bci.Velocity.x, bci.Velocity.y, 0f) * distance, reach);
        }
        // An assisted player's commands are too unreliable to steer with, so they always have a choice going.
        else if (!IsChoosing && bci.State.Calibration == null && Application.isFocused && bci.Choice?.Reason == null)
        {
            bci.Receiver.Choose(Corners);
        }
        // A command takes about two seconds, so show it coming.
        ball.localScale = Vector3.one * (bci.State.Intentional ? 1.6f : 1f + 0.4f * bci.State.Charge);
    }

    void GoTo(string corner)
    {
        int index = Array.IndexOf(Corners, corner);
        destination = new Vector3(index % 2 == 0 ? -0.7f : 0.7f, index < 2 ? 0.7f : -0.7f, 0f) * reach;
    }

    void OnGUI()
    {
        if (bci.Receiver == null) GUILayout.Label("The port is taken: see the Console.");
        else if (bci.ServerFailure != null) GUILayout.Label(bci.ServerFailure);
        else if (!bci.Receiver.Connected) GUILayout.Label(bci.launchServer ? "Starting" : "No server. Run: bcisdk serve");
        else if (bci.State.Calibration != null) InCentre(() => DrawCalibration(bci.State.Calibration));
        else
        {
            DrawControls(bci.State);
            if (IsChoosing) InCentre(() => DrawChoice(bci.Choice));
        }
    }

    void DrawControls(BciState state)
    {
        GUILayout.Label(state.Signal == BciSignal.Lost ? "No signal. Check the headset." : "Holding: " + state.Command);
        foreach (var each in state.Probabilities)
        {
            GUILayout.Label($"{each.Key} {Bar(each.Value)}");
            if (IsPretend && GUILayout.Button("Imagine " + each.Key)) bci.Receiver.Imagine(each.Key);
        }
        if (IsPretend && GUILayout.Button("Rest")) bci.Receiver.Imagine();
        if (GUILayout.Button("Choose a corner")) bci.Receiver.Choose(Corners);
        if (GUILayout.Button("Calibrate")) bci.Receiver.Calibrate();
        if (bci.Receiver.SetupUrl != null && GUILayout.Button("Set-up page")) bci.OpenSetupPage();
    }

    void DrawChoice(BciChoice choice)
    {
        bool isCue = choice.Phase == BciChoicePhase.Cue;
        GUILayout.Box(isCue ? $"Imagine what your corner shows ({choice.SecondsLeft:0} s)" : "Relax, and get ready");
        foreach (string corner in choice.Options)
        {
            string cue = isCue ? choice.Cue(corner) ?? "rest" : choice.HasNextCues ? "next " + (choice.NextCue(corner) ?? "rest") : "";
            GUILayout.Label($"{Bar(choice.Belief(corner))} {corner}: {cue}");
            if (IsPretend && GUILayout.Button("Simulator wants " + corner)) choice.Want(corner);
        }
    }

    void DrawCalibration(BciCalibration shown)
    {
        GUILayout.Box(shown.Title);
        GUILayout.Label(shown.Text);
        GUILayout.Label(shown.Notice);
        foreach (var channel in shown.Channels.Where(each => each.Value != "good"))
        {
            GUILayout.Label(channel.Key + ": " + channel.Value);
        }
        if (shown.Phase == "feedback") GUILayout.Label(Bar(shown.Feedback));
        if (shown.Phase == "needed" && GUILayout.Button("Calibrate")) bci.Receiver.Calibrate();
        else if (shown.Phase != "needed" && shown.SecondsLeft < 0f && GUILayout.Button("Continue")) bci.Receiver.Proceed();
        if (GUILayout.Button("Cancel")) bci.Receiver.CancelCalibration();
    }

    // Cues belong in the centre: a glance to the side would be learnt instead of the imagery.
    static void InCentre(Action draw)
    {
        GUILayout.BeginArea(new Rect((Screen.width - PanelWidth) / 2f, Screen.height / 2f - 120f, PanelWidth, 400f));
        draw();
        GUILayout.EndArea();
    }

    static string Bar(float share) => "[" + new string('|', (int)(20 * share)).PadRight(20, '.') + "]";
}
