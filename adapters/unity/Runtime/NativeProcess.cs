#if ENABLE_IL2CPP
using System;
using System.Collections;
using System.Collections.Generic;
using System.ComponentModel;
using System.Linq;
using System.Runtime.InteropServices;
using System.Text;

namespace BciSdk
{
    /// <summary>A process on Linux or macOS. Its errors go where the game's own do.</summary>
    internal sealed class PosixProcess : IChildProcess
    {
        const int DoNotWait = 1, KillSignal = 9;
        readonly int id;
        bool isReaped;

        public PosixProcess(string program, string[] arguments)
        {
            IntPtr[] words = Allocate(new[] { program }.Concat(arguments));
            IntPtr[] environment = Allocate(
                Environment.GetEnvironmentVariables().Cast<DictionaryEntry>().Select(each => each.Key + "=" + each.Value));
            int error = posix_spawn(out id, words[0], IntPtr.Zero, IntPtr.Zero, words, environment);
            foreach (IntPtr text in words.Concat(environment)) Marshal.FreeHGlobal(text);
            if (error != 0) throw new Win32Exception(error, "error " + error);
        }

        public static int OwnId => getpid();
        public bool HasExited => isReaped || (isReaped = waitpid(id, IntPtr.Zero, DoNotWait) != 0);
        public string LastErrors => "";

        public void Dispose()
        {
            if (HasExited) return;
            kill(id, KillSignal);
            waitpid(id, IntPtr.Zero, 0);
            isReaped = true;
        }

        /// <summary>UTF-8 strings, followed by a null pointer.</summary>
        static IntPtr[] Allocate(IEnumerable<string> texts) => texts.Select(Allocate).Concat(new[] { IntPtr.Zero }).ToArray();

        static IntPtr Allocate(string text)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(text + "\0");
            IntPtr memory = Marshal.AllocHGlobal(bytes.Length);
            Marshal.Copy(bytes, 0, memory, bytes.Length);
            return memory;
        }

        [DllImport("libc")]
        static extern int posix_spawn(out int id, IntPtr path, IntPtr actions, IntPtr attributes, IntPtr[] words, IntPtr[] environment);
        [DllImport("libc")] static extern int waitpid(int id, IntPtr status, int options);
        [DllImport("libc")] static extern int kill(int id, int signal);
        [DllImport("libc")] static extern int getpid();
    }

    /// <summary>A process on Windows, with no console window.</summary>
    internal sealed class WindowsProcess : IChildProcess
    {
        const int CreateNoWindow = 0x08000000;
        readonly IntPtr handle;

        public WindowsProcess(string program, string[] arguments)
        {
            var line = new StringBuilder(ChildProcess.CommandLine(new[] { program }.Concat(arguments)));
            var startup = new StartupInfo { Size = Marshal.SizeOf(typeof(StartupInfo)) };
            ProcessInformation started;
            if (!CreateProcessW(program, line, IntPtr.Zero, IntPtr.Zero, false, CreateNoWindow, IntPtr.Zero, null, ref startup, out started))
            {
                throw new Win32Exception(Marshal.GetLastWin32Error());
            }
            CloseHandle(started.Thread);
            handle = started.Process;
        }

        public static int OwnId => GetCurrentProcessId();
        public bool HasExited => WaitForSingleObject(handle, 0) == 0;
        public string LastErrors => "";

        public void Dispose()
        {
            if (!HasExited) TerminateProcess(handle, 1);
            CloseHandle(handle);
        }

        [StructLayout(LayoutKind.Sequential)]
        struct StartupInfo
        {
            public int Size;
            public IntPtr Reserved, Desktop, Title;
            public int X, Y, Width, Height, Columns, Rows, Fill, Flags;
            public short ShowWindow, ReservedBytes;
            public IntPtr ReservedData, Input, Output, Error;
        }

        [StructLayout(LayoutKind.Sequential)]
        struct ProcessInformation
        {
            public IntPtr Process, Thread;
            public int ProcessId, ThreadId;
        }

        [DllImport("kernel32", CharSet = CharSet.Unicode, SetLastError = true)]
        static extern bool CreateProcessW(
            string program, StringBuilder line, IntPtr processAttributes, IntPtr threadAttributes, bool inheritHandles,
            int flags, IntPtr environment, string folder, ref StartupInfo startup, out ProcessInformation started);
        [DllImport("kernel32")] static extern int WaitForSingleObject(IntPtr handle, int milliseconds);
        [DllImport("kernel32")] static extern bool TerminateProcess(IntPtr handle, int exitCode);
        [DllImport("kernel32")] static extern bool CloseHandle(IntPtr handle);
        [DllImport("kernel32")] static extern int GetCurrentProcessId();
    }
}
#endif
