using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Text.RegularExpressions;
using System.Threading;

namespace BciSdk
{
    /// <summary>Disposing it kills it.</summary>
    internal interface IChildProcess : IDisposable
    {
        bool HasExited { get; }
        string LastErrors { get; }
    }

    /// <summary>A process with no window, started through System.Diagnostics where that works.</summary>
    internal sealed class ChildProcess : IChildProcess
    {
        const int KeptLines = 12, PatienceMilliseconds = 500;

        readonly Process process;
        readonly Queue<string> errors = new Queue<string>();
        readonly ManualResetEventSlim errorsEnded = new ManualResetEventSlim();

        ChildProcess(string program, string[] arguments)
        {
            process = Process.Start(new ProcessStartInfo(program, CommandLine(arguments))
            {
                UseShellExecute = false,
                CreateNoWindow = true,
                RedirectStandardInput = true, // Or the server would read the keys of this program's terminal.
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            });
            process.ErrorDataReceived += (sender, line) => Keep(line.Data);
            process.BeginErrorReadLine();
            process.BeginOutputReadLine();
        }

        public static bool IsWindows => Path.DirectorySeparatorChar == '\\';

#if ENABLE_IL2CPP // It does not implement System.Diagnostics.Process.
        public static int OwnId => IsWindows ? WindowsProcess.OwnId : PosixProcess.OwnId;

        public static IChildProcess Start(string program, string[] arguments) =>
            IsWindows ? (IChildProcess)new WindowsProcess(program, arguments) : new PosixProcess(program, arguments);
#else
        public static int OwnId => Process.GetCurrentProcess().Id;

        public static IChildProcess Start(string program, string[] arguments) => new ChildProcess(program, arguments);
#endif

        public bool HasExited => process.HasExited;

        public string LastErrors
        {
            get
            {
                if (HasExited && !errorsEnded.Wait(PatienceMilliseconds)) errorsEnded.Set();
                lock (errors) return string.Join("\n", errors);
            }
        }

        /// <summary>Words joined so that the program splits them the same way, whatever spaces and quotes they hold.</summary>
        public static string CommandLine(IEnumerable<string> words)
        {
            // Mono on Linux and macOS splits like a shell. Everything else follows Windows.
            if (!IsWindows && Type.GetType("Mono.Runtime") != null)
            {
                return string.Join(" ", words.Select(word => "\"" + Regex.Replace(word, @"[\\""]", @"\$0") + "\""));
            }
            return string.Join(" ", words.Select(word => "\"" + Regex.Replace(word, @"(\\*)""|(\\+)\z", Escape) + "\""));
        }

        public void Dispose()
        {
            try
            {
                if (!process.HasExited) process.Kill();
                process.WaitForExit(PatienceMilliseconds);
            }
            catch (Exception error) when (error is InvalidOperationException || error is System.ComponentModel.Win32Exception)
            {
                // It ended by itself meanwhile.
            }
            process.Dispose();
        }

        // Backslashes are doubled only before a quote, which includes the closing one.
        static string Escape(Match match) => match.Value.Replace(@"\", @"\\").Replace("\"", "\\\"");

        void Keep(string line)
        {
            lock (errors)
            {
                if (line == null) errorsEnded.Set();
                else errors.Enqueue(line);
                if (errors.Count > KeptLines) errors.Dequeue();
            }
        }
    }
}
