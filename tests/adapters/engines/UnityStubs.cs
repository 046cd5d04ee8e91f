// Just enough of Unity's API for the component and the sample to compile, and for the component to run.
using System;
using System.Net.Sockets;

#if ENABLE_IL2CPP
namespace BciSdk
{
    // Found before System.Net.Sockets.Socket, and faulty as IL2CPP's has been.
    class Socket : System.Net.Sockets.Socket
    {
        public Socket(AddressFamily family, SocketType type, ProtocolType protocol) : base(family, type, protocol) { }
        public new bool ExclusiveAddressUse { set { throw new SocketException((int)SocketError.ProtocolOption); } }
    }
}
#endif

namespace UnityEngine.Events
{
    public delegate void UnityAction<T>(T value);

    public class UnityEvent
    {
        Action listeners;
        public void AddListener(Action listener) { listeners += listener; }
        public void Invoke() { listeners?.Invoke(); }
    }

    public class UnityEvent<T>
    {
        UnityAction<T> listeners;
        public void AddListener(UnityAction<T> listener) { listeners += listener; }
        public void Invoke(T value) { listeners?.Invoke(value); }
    }
}

namespace UnityEngine
{
    public class Object { }
    public class MonoBehaviour : Object { public T GetComponent<T>() => default(T); }
    public class Transform { public Vector3 position, localScale; }
    public enum PrimitiveType { Sphere }

    public class GameObject
    {
        public Transform transform;
        public static GameObject CreatePrimitive(PrimitiveType type) => null;
    }

    public class AddComponentMenu : Attribute { public AddComponentMenu(string path) { } }
    public class DefaultExecutionOrder : Attribute { public DefaultExecutionOrder(int order) { } }
    public class HeaderAttribute : Attribute { public HeaderAttribute(string text) { } }
    public class TooltipAttribute : Attribute { public TooltipAttribute(string text) { } }
    public class RequireComponent : Attribute { public RequireComponent(Type type) { } }

    public struct Rect { public Rect(float x, float y, float width, float height) { } }

    public struct Vector2
    {
        public float x, y;
        public Vector2(float x, float y) { this.x = x; this.y = y; }
    }

    public struct Vector3
    {
        public float x, y, z;
        public Vector3(float x, float y, float z) { this.x = x; this.y = y; this.z = z; }
        public static Vector3 MoveTowards(Vector3 from, Vector3 to, float distance) => to;
        public static bool operator ==(Vector3 a, Vector3 b) => a.Equals(b);
        public static bool operator !=(Vector3 a, Vector3 b) => !a.Equals(b);
        public override bool Equals(object other) => base.Equals(other);
        public override int GetHashCode() => 0;
        public static Vector3 one => default(Vector3);
        public static Vector3 ClampMagnitude(Vector3 vector, float length) => vector;
        public static Vector3 operator +(Vector3 a, Vector3 b) => a;
        public static Vector3 operator *(Vector3 a, float b) => a;
    }

    public static class Application
    {
        public static bool runInBackground, isFocused = true;
        public static string dataPath = AppDomain.CurrentDomain.BaseDirectory + "Game_Data";
        public static Action<string> OpenURL = url => { };
    }

    public static class Time { public static float deltaTime; }
    public static class Screen { public static int width, height; }

    public static class Debug
    {
        public static void Log(object message) { }
        public static void LogWarning(object message, Object context) { }
        public static void LogError(object message, Object context) { Console.Error.WriteLine(message); }
    }

    public static class GUILayout
    {
        public static void Label(string text) { }
        public static void Box(string text) { }
        public static bool Button(string text) => false;
        public static void BeginArea(Rect area) { }
        public static void EndArea() { }
    }
}
