using System;
using System.Collections.Generic;
using System.ComponentModel;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Threading;

namespace BciSdk
{
    /// <summary>
    /// A `bcisdk serve` that this program started, with a set-up page on a free port. If this program crashes, the
    /// server notices and stops by itself.
    /// </summary>
    public sealed class BciServer : IDisposable
    {
        /// <summary>The folder that is looked for by default. Make it with `bcisdk bundle bcisdk-server`.</summary>
        public const string UsualFolder = "bcisdk-server";

        const int QuitMilliseconds = 2000, PollMilliseconds = 10;

        readonly BciReceiver receiver;
        readonly IChildProcess process;
        bool isDisposed;

        /// <summary>Starts the server and returns at once. Requests wait until it is ready.</summary>
        /// <param name="receiver">Where it sends. `new BciReceiver(0)` has a free port.</param>
        /// <param name="path">A bundle's folder, or the bcisdk program itself. A relative path starts beside this program.</param>
        /// <param name="player">Whose profile to use. With null, it is whoever was last picked on the set-up page.</param>
        /// <param name="arguments">More flags for `bcisdk serve`, one word in each string.</param>
        /// <exception cref="IOException">There is no server at that path, or it cannot be run.</exception>
        public BciServer(BciReceiver receiver, string path = UsualFolder, string player = null, params string[] arguments)
        {
            this.receiver = receiver;
            string program = Find(path, AppDomain.CurrentDomain.BaseDirectory ?? "");
            var words = new List<string> { "serve", "--osc", receiver.Endpoint, "--web", "0" };
            words.Add("--exit-with=" + ChildProcess.OwnId);
            if (!string.IsNullOrEmpty(player)) words.Add("--player=" + player);
            try
            {
                process = ChildProcess.Start(program, words.Concat(arguments ?? new string[0]).ToArray());
            }
            catch (Win32Exception error)
            {
                throw new IOException(
                    $"Cannot run {program} ({error.Message}). It must be made for this system, and be executable.", error);
            }
        }

        public bool IsRunning => !isDisposed && !process.HasExited;

        /// <summary>Why the server ended by itself. Null while it runs, and after Dispose().</summary>
        public string Failure => isDisposed || IsRunning ? null : ("The bcisdk server stopped. " + process.LastErrors).Trim();

        /// <summary>Asks the server to stop, and kills it if that takes 2 s. Call it before disposing the receiver.</summary>
        public void Dispose()
        {
            if (isDisposed) return;
            var clock = Stopwatch.StartNew();
            // A server that has not been heard yet has nothing to save, and cannot be asked.
            while (IsRunning && clock.ElapsedMilliseconds < QuitMilliseconds && receiver.AskToQuit())
            {
                for (int wait = 0; wait < 25 && IsRunning; wait++) Thread.Sleep(PollMilliseconds);
            }
            isDisposed = true;
            process.Dispose();
        }

        /// <summary>The program at `path`, which is tried in each of `folders` if it is relative.</summary>
        /// <exception cref="FileNotFoundException">It is in none of them.</exception>
        public static string Find(string path, params string[] folders)
        {
            string name = ChildProcess.IsWindows ? "bcisdk.exe" : "bcisdk";
            string[] places = folders.Select(folder => Path.GetFullPath(Path.Combine(folder, path))).Distinct().ToArray();
            string program = places.SelectMany(place => new[] { place, Path.Combine(place, name) }).FirstOrDefault(File.Exists);
            if (program != null) return program;
            throw new FileNotFoundException(
                $"There is no bcisdk server at {places[0]}. Make one with: bcisdk bundle \"{places[0]}\"", places[0]);
        }
    }
}
