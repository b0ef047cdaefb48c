//! Charts and SmartArt.
