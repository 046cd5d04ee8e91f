// A game with no engine. It starts the bundle beside it, gets a command, calibrates a player and prints what happens.
using System;
using System.Threading;
using BciSdk;

static class ShippedGame
{
    static void Main()
    {
        using (var bci = new BciReceiver(0))
        using (var server = new BciServer(bci))
        {
            bci.Replied += reply => Console.WriteLine($"reply {reply.Request} {reply.Reason}");
            Await(bci, server, () => bci.State.Signal == BciSignal.Ok);
            bci.Imagine("left");
            Await(bci, server, () => bci.State.Command == "left");
            Console.WriteLine($"started left {bci.SetupUrl}");

            bci.SetPlayer("Zoë");
            bci.Calibrate(2f, "left");
            bci.FastForward(true);
            for (string phase = null; phase != "verdict" && phase != "failed"; )
            {
                Await(bci, server, () => bci.State.Calibration?.Phase != phase);
                phase = bci.State.Calibration?.Phase;
                if (phase == "signal" || phase == "instructions") bci.Proceed();
            }
            Console.WriteLine($"calibration ended with {bci.State.Calibration.Phase}: {bci.State.Calibration.Text}");
            Await(bci, server, () => false);
        }
    }

    static void Await(BciReceiver bci, BciServer server, Func<bool> condition)
    {
        for (; !condition(); Thread.Sleep(16))
        {
            if (!server.IsRunning) throw new InvalidOperationException(server.Failure);
            bci.Poll();
        }
    }
}
