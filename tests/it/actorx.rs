//! Unreal ActorX.
