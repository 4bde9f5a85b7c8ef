"""The modelgen command. It holds no physics, and none of it is a public interface but the commands."""
