using System;
using System.Collections.Generic;
using System.Linq;
using System.Text;

namespace BciSdk
{
    internal sealed class OscMessage
    {
        public string Address, Types;
        public object[] Values;
    }

    /// <summary>The part of OSC 1.0 that bcisdk uses: flat bundles of int32, float32 and strings.</summary>
    internal sealed class Osc
    {
        const int BundleHeadBytes = 16;
        readonly byte[] bytes;
        int position, end;

        Osc(byte[] bytes, int length)
        {
            this.bytes = bytes;
            end = length;
        }

        /// <exception cref="FormatException">The bytes are not such a bundle.</exception>
        public static List<OscMessage> ReadBundle(byte[] bytes, int length)
        {
            var reader = new Osc(bytes, length);
            if (length < BundleHeadBytes || reader.ReadString() != "#bundle") throw new FormatException();
            var messages = new List<OscMessage>();
            for (reader.position = BundleHeadBytes; reader.position < length; reader.end = length)
            {
                int size = BitConverter.ToInt32(reader.ReadWord(), 0);
                if (size <= 0 || size > length - reader.position) throw new FormatException();
                reader.end = reader.position + size;
                messages.Add(reader.ReadMessage());
                reader.position = reader.end;
            }
            return messages;
        }

        /// <summary>Values are ints, floats or strings.</summary>
        public static byte[] Write(string address, IList<object> values)
        {
            var packet = new List<byte>();
            WriteString(packet, address);
            WriteString(packet, "," + string.Concat(values.Select(value => value is int ? "i" : value is float ? "f" : "s")));
            foreach (object value in values)
            {
                if (value is int) packet.AddRange(SwapToBigEndian(BitConverter.GetBytes((int)value)));
                else if (value is float) packet.AddRange(SwapToBigEndian(BitConverter.GetBytes((float)value)));
                else WriteString(packet, (string)value ?? "");
            }
            return packet.ToArray();
        }

        OscMessage ReadMessage()
        {
            var message = new OscMessage { Address = ReadString(), Types = ReadString().TrimStart(',') };
            if (message.Types.Trim('i', 'f', 's') != "") message.Types = ""; // Unknown types spoil only this message.
            message.Values = message.Types.Select(ReadValue).ToArray();
            return message;
        }

        object ReadValue(char type)
        {
            if (type == 's') return ReadString();
            if (type == 'i') return BitConverter.ToInt32(ReadWord(), 0);
            float value = BitConverter.ToSingle(ReadWord(), 0);
            if (float.IsNaN(value) || float.IsInfinity(value)) throw new FormatException();
            return value;
        }

        byte[] ReadWord()
        {
            if (position + 4 > end) throw new FormatException();
            var word = new byte[4];
            Array.Copy(bytes, position, word, 0, 4);
            position += 4;
            return SwapToBigEndian(word);
        }

        string ReadString()
        {
            int stop = position < end ? Array.IndexOf(bytes, (byte)0, position, end - position) : -1;
            if (stop < 0) throw new FormatException();
            string text = Encoding.UTF8.GetString(bytes, position, stop - position);
            position += (stop - position + 4) & ~3;
            return text;
        }

        static void WriteString(List<byte> packet, string text)
        {
            packet.AddRange(Encoding.UTF8.GetBytes(text.Replace('\0', '?')));
            packet.AddRange(new byte[4 - packet.Count % 4]);
        }

        static byte[] SwapToBigEndian(byte[] word)
        {
            if (BitConverter.IsLittleEndian) Array.Reverse(word);
            return word;
        }
    }
}
